package bench

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/verify"
)

// maxCases catches a mistyped range before it exhausts the memory.
const maxCases = 1_000_000

// A Case is an instance that is loaded only when it is needed.
type Case struct {
	Name string

	// OwnP, Delta and Seed label the results, as in [Instance].
	OwnP  bool
	Delta float64
	Seed  uint64

	// Load returns the same instance each time.
	Load func() (*pup.Instance, error)
}

// A Size is that of a random instance.
type Size struct{ Customers, Sites int }

// A Grid stands for each file and each size, at each delta, P and seed.
type Grid struct {
	Files []string
	Sizes []Size // drawn in memory, from each family

	Families []string // as in [random.Settings]; none means the paper's RND

	Ps     []int     // none means each file's own; sizes need some
	Deltas []float64 // none means 0.3 for RND, and else 0
	Seeds  []uint64  // none means 1

	// Known, if set, gives a file without a P of its own each P that it lists for
	// the file. Ps overrides it.
	Known *Optima

	// Read says how to read the files, but for P, Delta and Seed. In its paths, {}
	// stands for the instance's name: see [Grid.Inputs]. Its Scenarios and Error also
	// apply to the sizes.
	Read instfile.Options

	// Loaded, if set, sees the first reading of each file, and can refuse it with an error.
	Loaded func(*instfile.Reading) error

	Note func(string) // if set, hears what reading a file assumed, each sentence once

	// Warn hears each warning about a file once, and can refuse the file with an
	// error. If it is nil, warnings go to Note.
	Warn func(string) error
}

// Cases lists the grid's instances. A file's name there is its base name
// without the extension, and a size's is like rnd-200x150 or towns-200x150.
func (g Grid) Cases() ([]Case, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	var cases []Case
	told := map[string]error{}
	for _, path := range g.Files {
		own := g
		var err error
		if own.Read, err = g.readFor(path); err != nil {
			return nil, err
		}
		own.Ps = own.psOf(path)
		own.each(0, func(delta float64, p int, seed uint64) {
			cases = append(cases, own.fileCase(path, delta, p, seed, told))
		})
	}
	for _, family := range orOnly(g.Families, "") {
		for _, size := range g.Sizes {
			s := random.Settings{Family: family, Customers: size.Customers, Sites: size.Sites}
			g.each(s.UsualDelta(), func(delta float64, p int, seed uint64) {
				s.Delta, s.P, s.Seed = delta, p, seed
				cases = append(cases, randomCase(s, g.Read))
			})
		}
	}
	return cases, nil
}

// psOf returns the numbers of sites to open in a file, or none for its own.
func (g Grid) psOf(path string) []int {
	if len(g.Ps) > 0 || g.Known == nil {
		return g.Ps
	}
	listed := g.Known.ps(fileName(path))
	if len(listed) == 0 {
		return nil
	}
	// If the file fails for another reason than a missing P, it will fail again.
	if _, err := instfile.Load(path, g.Read); err == nil {
		return nil
	}
	return listed
}

func (g Grid) check() error {
	count := float64(len(g.Files) + len(g.Sizes)*max(len(g.Families), 1))
	for _, n := range []int{len(g.Ps), len(g.Deltas), len(g.Seeds)} {
		count *= float64(max(n, 1))
	}
	switch {
	case count > maxCases:
		return fmt.Errorf("the lists make %.0f instances, over the limit of %d", count, maxCases)
	case len(g.Sizes) > 0 && len(g.Ps) == 0:
		return errors.New("random instances need the number of sites to open, such as -p 10")
	}
	for _, path := range g.Files {
		if path == "-" {
			return errors.New("a benchmark reads each instance several times, so it cannot read standard input")
		}
	}
	return nil
}

func (g Grid) each(defaultDelta float64, visit func(delta float64, p int, seed uint64)) {
	for _, delta := range orOnly(g.Deltas, defaultDelta) {
		for _, p := range orOnly(g.Ps, 0) {
			for _, seed := range orOnly(g.Seeds, 1) {
				visit(delta, p, seed)
			}
		}
	}
}

func orOnly[T any](list []T, only T) []T {
	if len(list) == 0 {
		return []T{only}
	}
	return list
}

func (g Grid) fileCase(path string, delta float64, p int, seed uint64, told map[string]error) Case {
	if delta == 0 && g.Read.Scenarios == 0 && g.Read.Keys["logit"] == nil &&
		(len(g.Seeds) == 0 || filepath.Ext(path) != ".toml") {
		seed = 0 // nothing is drawn, or a study has its own
	}
	opts := g.Read
	if opts.P, opts.Delta, opts.Seed = p, delta, seed; opts.ReadToday == nil {
		opts.ReadToday = verify.ReadSites
	}
	return Case{Name: fileName(path), OwnP: p == 0, Delta: delta, Seed: seed, Load: func() (*pup.Instance, error) {
		read, err := instfile.Load(path, opts)
		if err != nil {
			return nil, err
		}
		if _, met := told[path]; !met && g.Loaded != nil {
			told[path] = g.Loaded(read)
		}
		if err := cmp.Or(told[path], g.tell(read, told)); err != nil {
			return nil, err
		}
		return read.Instance, nil
	}}
}

// tell passes on the sentences that are not yet in told, which keeps the answers.
func (g Grid) tell(read *instfile.Reading, told map[string]error) error {
	for k, text := range slices.Concat(read.Notes, read.Warnings) {
		answer, known := told[text]
		switch {
		case known:
		case k >= len(read.Notes) && g.Warn != nil:
			answer = g.Warn(text)
		case g.Note != nil:
			g.Note(text)
		}
		if told[text] = answer; answer != nil {
			return answer
		}
	}
	return nil
}

func fileName(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		return stem
	}
	return name
}

func randomCase(s random.Settings, opts instfile.Options) Case {
	if !s.UsesDelta() {
		s.Delta = 0
	}
	name := fmt.Sprintf("%s-%dx%d", cmp.Or(s.Family, "rnd"), s.Customers, s.Sites)
	return Case{Name: name, Delta: s.Delta, Seed: s.Seed, Load: func() (*pup.Instance, error) {
		in, err := random.New(s)
		if err == nil && opts.Scenarios != 0 {
			in, err = random.Scenarios(in, opts.Scenarios, opts.Error, s.Seed)
		}
		if asked, _ := instfile.Parse(opts.Keys); err == nil && asked["logit"] != nil { // the grid has checked them
			in, err = random.Logit(in, asked["logit"].(int), s.Seed)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return in, nil
	}}
}

func (c Case) load() (*pup.Instance, Instance, error) {
	in, err := c.Load()
	if err != nil {
		return nil, Instance{}, err
	}
	// The name must come back from a results file as it went in, on one line.
	name := strings.Join(strings.Fields(strings.ToValidUTF8(c.Name, "?")), " ")
	return in, Instance{
		Name: name, Customers: in.NumOriginals(), Sites: in.NumSites(), P: in.P(),
		OwnP: c.OwnP, Delta: c.Delta, Seed: c.Seed, Digest: digest(in),
	}, nil
}

// digest hashes all that decides an instance's optimum. Stored results rely on
// it, so it must never change. The letter keeps it from passing for a number.
func digest(in *pup.Instance) string {
	hash := sha256.New()
	var data []byte
	put := func(n int) { data = binary.LittleEndian.AppendUint64(data, uint64(n)) }
	put(in.P())
	put(in.NumSites())
	for j := range in.NumSites() {
		put(int(in.Site(j).Status))
	}
	putFloats := func(values ...float64) {
		for _, x := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
	}
	if !in.IsPMedian() {
		least, most := in.OpenRange()
		put(-least) // no ranking has a negative length
		put(most)
		demands, capacities := in.Loads()
		put(len(demands))
		for _, units := range slices.Concat(demands, capacities) {
			put(int(units))
		}
		for j := range in.NumSites() {
			putFloats(in.Site(j).OpeningCost)
		}
		for i := range in.NumCustomers() {
			putFloats(in.UnservedCost(i))
			if in.HasScenarios() && in.HasCapacities() {
				put(len(in.Scenarios(i)))
				for _, s := range in.Scenarios(i) {
					put(s)
				}
			}
		}
	}
	data = appendRules(data, in)
	if in.Minimizes() != pup.TotalCost {
		data = fmt.Appendln(data, in.Minimizes(), in.ThenCost())
	}
	// A map beyond the limit of pairs is hashed by what its pairs follow from.
	const mostHashed = 100_000_000
	byPlaces := in.OnDemand() && in.NumPairs() > mostHashed
	if byPlaces {
		put(int(in.Metric().Formula))
		put(int(in.Metric().Rounding))
		for j := range in.NumSites() {
			putFloats(in.Site(j).Location.X, in.Site(j).Location.Y)
		}
	}
	var ranking []pup.Choice
	for i := range in.NumCustomers() {
		if byPlaces {
			putFloats(in.Who(i).Location.X, in.Who(i).Location.Y, in.Demand(i))
		} else {
			ranking = in.Head(i, in.NumSites(), ranking)
			put(len(ranking))
		}
		for _, c := range ranking {
			put(c.Site)
			if putFloats(c.Cost); in.Minimizes() == pup.LongestTrip {
				putFloats(c.Distance)
			}
		}
		hash.Write(data)
		data = data[:0]
	}
	return fmt.Sprintf("h%x", hash.Sum(nil)[:8])
}

// appendRules adds nothing for an instance without side rules. Otherwise it adds the rules, and
// what they measure: the sites that are too near, and each customer's demand, scenarios and trips that are too long.
func appendRules(data []byte, in *pup.Instance) []byte {
	if in.SideRules() == nil {
		return data
	}
	for _, r := range in.SideRules() {
		data = fmt.Appendln(data, uint(r.Kind), int(r.Sense), r.Meets)
		for _, g := range r.Groups {
			data = fmt.Appendln(data, g.Members, g.Values, g.Limit)
		}
	}
	data = fmt.Appendln(data, in.Rows().Near)
	for s := range in.NumScenarios() {
		_, probability := in.Scenario(s)
		data = fmt.Appendln(data, probability)
	}
	var ranking []pup.Choice
	for i := range in.NumCustomers() {
		data = fmt.Appendln(data, in.Original(i), in.Demand(i), in.Scenarios(i))
		if in.HasOnly(^pup.TripRule) {
			continue
		} else if in.OnDemand() {
			data = fmt.Appendln(data, *in.Who(i).Location) // the costs give the rest
			continue
		}
		ranking = in.Head(i, in.NumSites(), ranking)
		for _, c := range ranking {
			data = append(data, map[bool]byte{true: 1}[in.Rows().Bars(i, c)])
		}
	}
	return data
}
