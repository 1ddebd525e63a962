package bench

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/solve"
)

// A column is one field of a record, as a results file holds it.
type column struct {
	name  string
	write func() sheet.Cell
	read  func(text string) error // its error says what was expected
}

// columns lists the results file's columns, bound to the record's fields. This is
// a stored format: a later release may add columns, but must still read these.
// The time comes last because it cannot be read if a crash cut its row short.
func (r *Record) columns() []column {
	return []column{
		textColumn("instance", &r.Name),
		wholeColumn("customers", &r.Customers),
		wholeColumn("sites", &r.Sites),
		wholeColumn("p", &r.P),
		{"own_p", func() sheet.Cell { return sheet.Text(strconv.FormatBool(r.OwnP)) }, r.readOwnP},
		numberColumn("delta", &r.Delta),
		{"seed", func() sheet.Cell { return sheet.Text(strconv.FormatUint(r.Seed, 10)) }, r.readSeed},
		nameColumn("method", &r.Method),
		{"status", func() sheet.Cell { return sheet.Text(string(r.Status)) }, r.readStatus},
		optionalColumn("objective", &r.Objective, math.Inf(1)),
		optionalColumn("bound", &r.Bound, math.Inf(-1)),
		{"gap", func() sheet.Cell { return sheet.Number(r.gap()) }, func(string) error { return nil }},
		secondsColumn("seconds", &r.Elapsed),
		wholeColumn("nodes", &r.Nodes),
		secondsColumn("time_limit", &r.TimeLimit),
		wholeColumn("threads", &r.Threads),
		numberColumn("gap_limit", &r.GapLimit),
		nameColumn("digest", &r.Digest),
		textColumn("version", &r.Version),
		{cpuName, r.writeCPU, r.readCPU},
		textColumn("solver_version", &r.SolverVersion),
		textColumn("verdict", (*string)(&r.Verdict)),
		textColumn("fault", (*string)(&r.Fault)),
		textColumn("remark", &r.Remark),
		{"finished", func() sheet.Cell { return sheet.Text(r.Finished.Format(time.RFC3339)) }, r.readFinished},
	}
}

const cpuName = "cpu_seconds"

// laterColumns are those that the first results files lack.
var laterColumns = []string{cpuName, "solver_version", "verdict", "fault", "remark"}

func (r *Record) writeCPU() sheet.Cell {
	if r.CPU == 0 {
		return sheet.Text("")
	}
	return sheet.Number(r.CPU.Seconds())
}

func (r *Record) readCPU(text string) error {
	return secondsColumn(cpuName, &r.CPU).read(cmp.Or(text, "0"))
}

func textColumn(name string, field *string) column {
	return column{name, func() sheet.Cell { return sheet.Text(*field) }, func(text string) error {
		*field = text
		return nil
	}}
}

// nameColumn holds text that cannot be empty.
func nameColumn(name string, field *string) column {
	return column{name, textColumn(name, field).write, func(text string) error {
		*field = text
		return expect(text != "", "a name")
	}}
}

func wholeColumn[T int | int64](name string, field *T) column {
	return column{name, func() sheet.Cell { return sheet.Text(strconv.FormatInt(int64(*field), 10)) }, func(text string) error {
		n, err := strconv.ParseUint(withoutPoint(text), 10, 63)
		*field = T(n)
		return expect(err == nil, "a whole number")
	}}
}

// withoutPoint turns 14.0, as data frames write a whole number, into 14.
func withoutPoint(text string) string { return strings.TrimSuffix(text, ".0") }

func numberColumn(name string, field *float64) column {
	return column{name, func() sheet.Cell { return sheet.Number(*field) }, func(text string) (err error) {
		*field, err = parseNumber(text)
		return err
	}}
}

// optionalColumn reads an empty cell as the value absent.
func optionalColumn(name string, field *float64, absent float64) column {
	number := numberColumn(name, field)
	return column{name, number.write, func(text string) error {
		if text == "" {
			*field = absent
			return nil
		}
		return number.read(text)
	}}
}

func secondsColumn(name string, field *time.Duration) column {
	return column{name, func() sheet.Cell { return sheet.Number(field.Seconds()) }, func(text string) error {
		seconds, err := parseNumber(text)
		nanoseconds := math.Round(seconds * float64(time.Second))
		*field = time.Duration(nanoseconds)
		return expect(err == nil && nanoseconds >= 0 && nanoseconds < math.MaxInt64, "a number of seconds")
	}}
}

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	return x, expect(err == nil && math.Abs(x) <= math.MaxFloat64, "a number such as 1234.5")
}

func (r *Record) readOwnP(text string) (err error) {
	r.OwnP, err = strconv.ParseBool(text)
	return expect(err == nil, "true or false")
}

func (r *Record) readSeed(text string) (err error) {
	r.Seed, err = strconv.ParseUint(withoutPoint(text), 10, 64)
	return expect(err == nil, "a whole number")
}

func (r *Record) readStatus(text string) error {
	r.Status = solve.Status(text)
	known := []solve.Status{solve.Optimal, solve.Feasible, solve.Infeasible, solve.Unknown}
	return expect(slices.Contains(known, r.Status), "optimal, feasible, infeasible or unknown")
}

func (r *Record) readFinished(text string) (err error) {
	r.Finished, err = time.Parse(time.RFC3339, strings.Replace(text, " ", "T", 1))
	return expect(err == nil, "a time such as 2026-01-31T12:00:00Z")
}

func expect(ok bool, what string) error {
	if ok {
		return nil
	}
	return errors.New("expected " + what)
}
