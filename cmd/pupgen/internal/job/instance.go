package job

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"reflect"

	"github.com/klauspost/compress/zstd"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
)

// Instance returns the job's instance.
func (j *Job) Instance() (in *pup.Instance, err error) {
	if j.in == nil {
		j.in, err = j.load(j.head.Instance)
	}
	return j.in, err
}

// Forecast returns the instance that the scenarios were drawn from. The job must have [Settings.Fresh].
func (j *Job) Forecast() (*pup.Instance, error) { return j.load(*j.head.Forecast) }

func (j *Job) load(a attachment) (*pup.Instance, error) {
	if err := j.inspect(a, true); err != nil {
		return nil, err
	}
	file, err := os.Open(j.path(a.Name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	in, err := readInstance(file)
	if err == nil && len(j.Top.Status) != in.NumSites() {
		err = errors.New("the job has another number of sites")
	}
	if _, short := errors.AsType[memory.Shortage](err); short {
		return nil, err
	} else if err != nil {
		return nil, damaged(file.Name(), err.Error())
	}
	return in, nil
}

func (j *Job) store(name string, in *pup.Instance) (attachment, error) {
	return j.attach(name, func(w io.Writer) error { return writeInstance(w, in) })
}

// writeInstance keeps every bit of every number, which the formats for people
// do not promise, and lists no pairs of a map.
func writeInstance(to io.Writer, in *pup.Instance) error {
	if !in.HasOnly(pup.BasicRules | pup.CapacityRule | pup.SideRules) {
		return pup.ErrOtherRule
	} else if in.Minimizes() != pup.TotalCost {
		return pup.ErrOtherObjective
	}
	packer, err := zstd.NewWriter(to, zstd.WithEncoderLevel(zstd.SpeedFastest))
	if err != nil {
		return err
	}
	logit, parts := in.Logit()
	if logit != nil && in.P() != 0 { // its parts are drawn anew
		in, err = logit.Whole.WithP(in.P())
	} else if logit != nil {
		in = logit.Whole
	}
	if err != nil {
		return err
	}
	c, p := codec{to: bufio.NewWriter(packer)}, in.Stated()
	if c.problem(&p); len(p.Rules) > 0 || logit != nil {
		c.rules(&p)
	}
	if logit != nil {
		whole(&c, new(uint64(parts)), new(logit.Seed))
	}
	return cmp.Or(c.to.Flush(), packer.Close())
}

func readInstance(from io.Reader) (*pup.Instance, error) {
	unpacker, err := zstd.NewReader(from, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	defer unpacker.Close()
	c := codec{from: bufio.NewReader(unpacker), room: 1 << 20}
	var p pup.Problem
	c.problem(&p)
	if _, err := c.from.Peek(1); err == nil {
		c.rules(&p)
	}
	var parts, seed uint64
	if _, err := c.from.Peek(1); err == nil {
		whole(&c, &parts, &seed)
	}
	if c.err != nil {
		return nil, c.err
	}
	in, err := pup.New(p)
	if err != nil || parts == 0 {
		return in, err
	}
	return random.Logit(in, int(parts), seed)
}

// A codec either reads or writes, so that one list of fields serves for both.
type codec struct {
	from   *bufio.Reader
	to     *bufio.Writer // it keeps its first error for Flush
	err    error
	room   int64 // bytes that are known to fit
	buffer [8]byte
}

func (c *codec) problem(p *pup.Problem) {
	for _, flag := range []*bool{&p.HasDemands, &p.HasDistances, &p.Geographic, &p.HasOpeningCosts, &p.HasCapacities, &p.HasUnservedCost} {
		c.flag(flag)
	}
	whole(c, &p.P, &p.AtLeast, &p.AtMost)
	whole(c, &p.Ties)
	c.float(&p.UnservedCost)
	optional(c, &p.Metric, func(m *pup.Metric) {
		whole(c, &m.Formula)
		whole(c, &m.Rounding)
	})
	each(c, &p.Scenarios, func(s *pup.Scenario) {
		c.text(&s.ID)
		c.float(&s.Weight)
	})
	each(c, &p.Sites, func(s *pup.Site) {
		c.text(&s.ID)
		whole(c, &s.Status)
		optional(c, &s.Location, c.point)
		c.float(&s.OpeningCost, &s.Capacity)
	})
	each(c, &p.Customers, c.customer)
}

func (c *codec) customer(who *pup.Customer) {
	c.text(&who.ID)
	c.float(&who.Demand)
	optional(c, &who.Location, c.point)
	each(c, &who.Scenarios, func(s *int) { whole(c, s) })
	each(c, &who.Choices, func(choice *pup.Choice) {
		whole(c, &choice.Site)
		c.float(&choice.Cost, &choice.Preference, &choice.Distance)
	})
}

func (c *codec) point(p *pup.Point) { c.float(&p.X, &p.Y) }

// bytes reads or writes them. After a failure it reads zeros.
func (c *codec) bytes(b []byte) {
	if c.to != nil {
		_, _ = c.to.Write(b)
		return
	}
	if c.err == nil {
		_, c.err = io.ReadFull(c.from, b)
	}
	if c.err != nil {
		clear(b)
	}
}

func (c *codec) word(x uint64) uint64 {
	binary.LittleEndian.PutUint64(c.buffer[:], x)
	c.bytes(c.buffer[:])
	return binary.LittleEndian.Uint64(c.buffer[:])
}

func (c *codec) float(numbers ...*float64) {
	for _, x := range numbers {
		// A problem shares its locations with the instance, so writing must not touch them.
		if bits := c.word(math.Float64bits(*x)); c.to == nil {
			*x = math.Float64frombits(bits)
		}
	}
}

func whole[T ~int | ~int8 | ~uint | ~uint64](c *codec, numbers ...*T) {
	for _, x := range numbers {
		if n := c.word(uint64(*x)); c.to == nil {
			*x = T(n)
		}
	}
}

func (c *codec) flag(set *bool) {
	bit := 0
	if *set {
		bit = 1
	}
	whole(c, &bit)
	*set = bit == 1
}

func (c *codec) text(s *string) {
	b := []byte(*s)
	resize(c, &b)
	c.bytes(b)
	if c.to == nil {
		*s = string(b)
	}
}

func resize[T any](c *codec, items *[]T) {
	switch n := c.word(uint64(len(*items))); {
	case c.to != nil || n == 0:
	case n > pup.MaxPairs:
		c.err = errors.New("a list is too long")
	case c.hasRoom(int64(n) * int64(reflect.TypeFor[T]().Size())):
		*items = make([]T, n)
	}
}

// hasRoom looks at the memory now and then, as the file does not say how much it will take.
func (c *codec) hasRoom(bytes int64) bool {
	const step = 16 << 20
	if c.room -= bytes; c.room < 0 && c.err == nil {
		c.room, c.err = step, memory.CheckMore("reading the job's instance this far", bytes+step)
	}
	return c.err == nil
}

func each[T any](c *codec, items *[]T, fields func(*T)) {
	resize(c, items)
	for k := range *items {
		fields(&(*items)[k])
	}
}

func optional[T any](c *codec, item **T, fields func(*T)) {
	present := *item != nil
	if c.flag(&present); !present {
		return
	}
	if *item == nil {
		*item = new(T)
	}
	fields(*item)
}
