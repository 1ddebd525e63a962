package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/cmd/pupgen/internal/question"
	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve/alternatives"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// todayFlags say what a plan is measured against.
func todayFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Category: todayCategory, Name: "today", TakesFile: true,
			Usage: "compare with the sites in `FILE`, such as a list of ids; with --add and no file, with those that must be open"},
		&cli.StringSliceFlag{Category: todayCategory, Name: "within", Usage: "also give the share of all demand that is served within the distance `D`"},
	}
}

func alternativesFlag() cli.Flag {
	return &cli.IntFlag{Category: todayCategory, Name: "alternatives", DefaultText: "none", Usage: "also find the next `K` cheapest plans, under a time limit of their own"}
}

func flagAlternatives(c *cli.Context) (int, error) {
	k := c.Int("alternatives")
	if k < 0 || k > alternatives.Max {
		return 0, fmt.Errorf("--alternatives is %d; expected 0 to %d", k, alternatives.Max)
	}
	return k, nil
}

// loadQuestion is loadInstance for a command with todayFlags, and perhaps with the
// path of a given plan. If nothing says how many sites to open, it is as many as
// that plan has, or else as today.
func loadQuestion(c *cli.Context, planPath string) (read *instfile.Reading, f report.Framing, given *solution.Solution, err error) {
	p, err := flagP(c)
	if err != nil {
		return nil, f, nil, err
	}
	if planPath == "-" && c.String("today") == "-" {
		return nil, f, nil, errors.New("standard input can hold today's sites or the plan, but not both")
	}
	anyP := planPath != "" || c.String("today") != "" || safefile.Ext(c.Args().First()) == ".toml" // a study may name today
	if read, err = readInstance(c, instfile.Options{P: p, AnyP: anyP}); err != nil {
		return nil, f, nil, err
	}
	in := read.Instance
	if planPath != "" {
		if given, err = solution.ReadFile(planPath, in); err != nil {
			return nil, f, nil, err
		}
	}
	if f, err = framing(c, read); err != nil {
		return nil, f, nil, err
	}
	if !anyP || !question.LacksCount(read) {
		return read, f, given, nil
	}
	like, whose := f.Today, "today"
	if given == nil && len(like) == 0 {
		return nil, f, nil, fmt.Errorf("%s does not say how many sites to open; give -p, from 1 to %d, or --add", textio.Name(c.Args().First()), in.NumSites())
	}
	if given != nil {
		if like, err = verify.OpenSites(in, given); err != nil || len(like) == 0 {
			return nil, f, nil, fmt.Errorf("%s does not say how many sites to open, and nor does the instance; give -p", textio.Name(planPath))
		}
		if whose = "in " + textio.Name(planPath); f.Today == nil {
			f.Today = in.SitesThatAre(pup.Open)
		}
	}
	note(c, "neither -p nor --add is given, so plans open as many sites as %s: %d", whose, len(like))
	if err := question.SetCount(read, len(like)); err != nil {
		return nil, f, nil, fmt.Errorf("%w; give -p or --add", err)
	}
	return read, f, given, nil
}

// framing reads todayFlags, and what the files say of today and of their units.
func framing(c *cli.Context, read *instfile.Reading) (f report.Framing, err error) {
	in := read.Instance
	f = report.Framing{DistanceUnit: read.Unit, CostUnit: read.CostUnit, DemandName: read.DemandName}
	if f.Within, err = flagWithin(c, in); err != nil {
		return f, err
	}
	var notes []string
	f.Today, notes, err = question.Today(read, c.String("today"))
	printNotes(c, notes)
	return f, err
}

// flagWithin returns the distances in the order given, each once.
func flagWithin(c *cli.Context, in *pup.Instance) (distances []float64, err error) {
	items, err := flagList(c, "within")
	for _, item := range items {
		d, err := strconv.ParseFloat(item, 64)
		switch {
		case err != nil || !(d >= 0) || math.IsInf(d, 1):
			return nil, fmt.Errorf("--within is %q; expected a distance of 0 or more, as a number in the instance's own unit", item)
		case !in.HasDistances():
			return nil, errors.New("--within needs distances, and the instance has only costs; give coordinates or a column of distances, or --values distance if the values are such")
		case !slices.Contains(distances, d):
			distances = append(distances, d)
		}
	}
	return distances, err
}

// changeJSON compares a plan with today. All of it is null without today's sites.
type changeJSON struct {
	Today  *todayJSON `json:"today"`
	Opened []string   `json:"opened"`
	Closed []string   `json:"closed"`
	Moved  *float64   `json:"moved"`
	Gain   *float64   `json:"better_off"`
	Lose   *float64   `json:"worse_off"`
}

type todayJSON struct {
	Open      []string       `json:"open"`
	Objective *float64       `json:"objective"`
	Summary   *summaryJSON   `json:"summary"`
	Overloads []overloadJSON `json:"overloads"`
}

func newChangeJSON(in *pup.Instance, plan pup.Plan, f report.Framing) (out changeJSON) {
	if f.Today == nil {
		return out
	}
	out.Today = &todayJSON{listOf(in.SiteIDs(f.Today)), orNull(in.Cost(f.Today)), newSummaryJSON(in, f.Today, f.Within), newOverloadsJSON(in, in.Overloads(f.Today))}
	if plan != nil {
		c := analysis.Compare(in, f.Today, plan)
		out.Opened, out.Closed = listOf(in.SiteIDs(c.Opened)), listOf(in.SiteIDs(c.Closed))
		out.Moved, out.Gain, out.Lose = &c.Moved.Customers, &c.Gain.Customers, &c.Lose.Customers
	}
	return out
}

type alternativeJSON struct {
	Open      []string `json:"open"`
	Objective float64  `json:"objective"`
	Status    string   `json:"status"`
	Extra     float64  `json:"extra_cost"`
	Opens     []string `json:"opens"`
	InPlaceOf []string `json:"in_place_of"`
}

func newAlternativesJSON(in *pup.Instance, l *alternatives.List) []alternativeJSON {
	list := []alternativeJSON{}
	for k := 0; l != nil && k < len(l.Next); k++ {
		r := l.Next[k]
		opened, closed := analysis.Difference(l.Best.Plan, r.Plan)
		list = append(list, alternativeJSON{in.SiteIDs(r.Plan), r.Objective, string(r.Status), r.Objective - l.Best.Objective, listOf(in.SiteIDs(opened)), listOf(in.SiteIDs(closed))})
	}
	return list
}
