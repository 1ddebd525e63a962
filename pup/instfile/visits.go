package instfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/guess"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A Survey names a table of who went where, and the formulas that may explain it.
type Survey struct {
	Path   string
	Counts string   // the header of a column of counts; without one, each row is a visit
	Terms  []string // without any, the logarithm of the distance

	// Instance is the study or the file with the distances. Without it they come from the visits' own table, or
	// from the coordinates in [Options.Customers] and [Options.Sites].
	Instance string
}

// Visits are a survey's, with the terms' values for every pair of a customer and a site that was open.
type Visits struct {
	read.Observed
	Formulas []string
	Files    []string // all that were read

	instance string
	opts     Options
}

// ReadVisits reads a survey. The options are those of any instance.
func ReadVisits(s Survey, opts Options) (*Visits, error) {
	flags, err := opts.flags(s.Path, false)
	if err != nil {
		return nil, err
	}
	for _, term := range s.Terms {
		if _, err := formula.Parse(term); err != nil {
			return nil, fmt.Errorf("--term: %w", err)
		}
	}
	reader := read.NewReader()
	table, measures, err := guess.Visits(reader, flags, s.Path, s.Counts)
	if err != nil {
		return nil, err
	}
	tally, err := reader.Tally(&study.Study{Question: flags.Question}, table)
	if err != nil {
		return nil, err
	}
	v := &Visits{Formulas: s.Terms, instance: s.Instance, opts: opts}
	v.opts.besideVisits = true
	l, err := v.load(s, flags, table, measures, tally.HasZeros)
	if err != nil {
		return nil, err
	}
	joined, err := l.reader.Join(l.Study)
	if err != nil {
		return nil, err
	}
	if v.Formulas == nil {
		v.Formulas = []string{map[bool]string{true: "log(distance)", false: "log(cost)"}[joined.Pairs.HasDistances]}
	}
	observed, err := joined.Observe(tally, v.Formulas, opts.ReadToday)
	if err != nil {
		return nil, err
	}
	v.Observed, v.Files = *observed, slices.Concat(l.files, []string{table.File})
	if v.Notes = slices.Concat(l.Notes, v.Notes); !table.Has(study.Demand) {
		v.Notes = append(v.Notes, "each row of "+tally.Customers.File+" is one visit; --visits names a column of counts")
	} else if s.Counts == "" {
		v.Notes = append(v.Notes, fmt.Sprintf("the column %s of %s holds the counts", table.Columns[study.Demand],
			tally.Customers.File))
	}
	for _, doubt := range l.Doubts {
		v.Warnings = append(v.Warnings, doubt.Error())
	}
	return v, nil
}

// load finds the instance. A table that lists only the visits that were made cannot tell how far the
// other sites are, so then coordinates come first.
func (v *Visits) load(s Survey, flags guess.Flags, t *study.Table, measures []string, hasZeros bool) (*loader, error) {
	// The terms stand in for how customers choose, so that their columns are read. Costs play no part.
	named := "(" + strings.Join(append([]string{"0"}, s.Terms...), ") + (") + ")"
	ofPairs := read.ColumnsIn(&study.Study{Question: study.Question{ChooseBy: named}}, "pair")
	try := func() (*loader, error) {
		keys := map[string]any{"choose-by": named, "cost": "0"}
		if counts := t.Columns[study.Demand].Header; counts != "" && v.instance == s.Path {
			keys["cost"] = formula.Name{Of: "pair", Column: counts}.String()
		}
		return newLoader(v.instance, nil, v.opts.with(keys))
	}
	if v.instance != "" {
		return try()
	}
	if len(flags.Customers) > 0 && ofPairs == nil && (measures == nil || !hasZeros) {
		if l, err := try(); err == nil || measures == nil {
			return l, err
		}
	} else if measures == nil && ofPairs == nil {
		return nil, fmt.Errorf("%s does not say how far the sites are; give --customers and --sites with coordinates, "+
			"or a table of distances before it", t.File)
	}
	// Of several measures, the one that a term names is the distance.
	k := slices.IndexFunc(measures, func(header string) bool {
		return slices.ContainsFunc(ofPairs, func(name string) bool { return read.Fold(name) == read.Fold(header) })
	})
	if _, isGiven := flags.Columns["distance"]; k >= 0 && !isGiven && len(measures) > 1 {
		v.opts.Columns = maps.Collect(maps.All(v.opts.Columns))
		v.opts.Columns["distance"] = measures[k]
	}
	v.instance = s.Path
	return try()
}

func (o Options) with(keys map[string]any) Options {
	o.Keys = maps.Collect(maps.All(o.Keys))
	maps.Copy(o.Keys, keys)
	return o
}

// Study is [Init] for the survey's instance, with customers who choose by the formula.
func (v *Visits) Study(chooseBy, dir string) (text string, r *Reading, err error) {
	return Init(v.instance, v.opts.with(map[string]any{"choose-by": chooseBy, "prefer": "low"}), dir)
}
