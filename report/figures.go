package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
)

// A series is sets of sites that are measured alike: today's and the plan, or those of a sweep.
type series struct {
	in *pup.Instance
	Framing
	byDemand  bool       // shares are of the demand, not of the customers
	summaries []*Summary // in a sweep, nil where there is no plan

	onPage  bool
	measure measure // only a page has another than the cost
}

// whole names what shares are of.
func (a *series) whole() string {
	if a.byDemand {
		return "demand"
	}
	return "customers"
}

// loadName names what a site's load counts.
func (a *series) loadName() string {
	if a.byDemand {
		return a.demandName()
	}
	return "customers"
}

func (a *series) demandName() string { return cmp.Or(a.DemandName, "demand") }

// A figure is one number about each set of sites in a series.
type figure struct {
	name, unit string
	kind       kind
	values     []float64 // one for each summary
	part       bool      // of the total cost
	highIsGood bool
}

// A kind says how a figure is rounded, and how its change is told.
type kind int

const (
	amountKind kind = iota
	distanceKind
	shareKind
	countKind
)

func (a *series) figure(name, unit string, k kind, value func(*Summary) float64) figure {
	f := figure{name: name, unit: unit, kind: k, highIsGood: k == shareKind}
	for n, s := range a.summaries {
		if f.values = append(f.values, math.NaN()); s != nil {
			f.values[n] = value(s)
		}
	}
	return f
}

func (a *series) totalCost() figure {
	name, unit := totalName(a.in), a.CostUnit
	if a.measure.isCount {
		name, unit = a.measure.name, a.measure.unit
	} else if a.onPage {
		name, unit = strings.TrimSuffix(name, "cost")+a.measure.noun(), a.measure.unit
	}
	return a.figure(name, unit, amountKind, func(s *Summary) float64 { return s.Cost })
}

func (a *series) siteCount() figure {
	return a.figure("number of sites", "", amountKind, func(s *Summary) float64 { return float64(len(s.Plan)) })
}

func (a *series) meanTrip() figure {
	return a.figure("mean trip", a.DistanceUnit, distanceKind, func(s *Summary) float64 { return s.MeanDistance })
}

func (a *series) longestTrip() figure {
	return a.figure("longest trip", a.DistanceUnit, distanceKind, func(s *Summary) float64 { return s.LongestDistance })
}

// objective returns the figure that plans are judged by.
func (a *series) objective() figure {
	switch a.in.Minimizes() {
	case pup.LongestTrip:
		return a.longestTrip()
	case pup.SiteCount:
		return a.siteCount()
	}
	return a.totalCost()
}

// served is the share of the demand that the operator's sites get.
func (a *series) served() figure {
	name := a.whole() + " served"
	if a.in.NumRivals() > 0 {
		name = a.whole() + " won"
	}
	return a.figure(name, "", shareKind, func(s *Summary) float64 { return s.Served })
}

func (a *series) within(distance float64) figure {
	return a.figure("within "+withUnit(readable.Cost(distance), a.DistanceUnit), "", shareKind, func(s *Summary) float64 { return s.Within(distance) })
}

// costParts splits the cost, or returns nil if all of it is always for serving.
func (a *account) costParts() (parts []figure) {
	in := a.in
	if !in.HasOpeningCosts() && !in.HasUnservedCost() {
		return nil
	}
	parts = []figure{{name: "opening"}, {name: "serving"}, {name: "unserved"}}
	if in.NumRivals() > 0 {
		parts[2].name = "lost"
	}
	for _, s := range a.summaries {
		opening, serving, unserved := in.Costs(s.Plan)
		for k, cost := range []float64{opening, serving, unserved} {
			parts[k].values, parts[k].unit, parts[k].part = append(parts[k].values, cost), a.CostUnit, true
		}
	}
	if !in.HasUnservedCost() {
		parts = parts[:2]
	}
	if !in.HasOpeningCosts() {
		parts = parts[1:]
	}
	return parts
}

// reach returns the figures on whom the sites serve, and how near.
func (a *series) reach() (figures []figure) {
	if served := a.served(); a.in.NumRivals() > 0 || served.belowAll() {
		figures = append(figures, served)
	}
	if !a.in.HasDistances() {
		return figures
	}
	figures = append(figures, a.meanTrip(), a.longestTrip())
	for _, distance := range a.Within {
		figures = append(figures, a.within(distance))
	}
	return figures
}

// figures returns them all, for a table.
func (a *account) figures() []figure {
	figures := slices.Concat([]figure{a.totalCost()}, a.costParts(), a.reach())
	figures = append(figures, a.figure("open sites", "", countKind, func(s *Summary) float64 { return float64(len(s.Plan)) }))
	if a.in.HasCapacities() {
		figures = append(figures, a.figure("overloaded sites", "", countKind, func(s *Summary) float64 { return float64(len(s.Overloads)) }))
	}
	return figures
}

// label names the figure and its unit, for the head of a row.
func (f figure) label() string {
	if f.part {
		return "  " + f.name
	}
	return f.name + unitNote(f.unit)
}

// belowAll reports whether a share falls short of the whole anywhere.
func (f figure) belowAll() bool {
	return slices.ContainsFunc(f.values, func(x float64) bool { return x < 1 })
}

func (f figure) last() float64 { return f.values[len(f.values)-1] }

// rise is what the plan has more than today. It is 0 without a today, and NaN or
// infinite if one of them lacks the figure.
func (f figure) rise() float64 {
	const noise = 1e-12
	if rise := f.last() - f.values[0]; math.IsInf(rise, 0) || !(math.Abs(rise) <= noise*math.Abs(f.last())) {
		return rise
	}
	return 0
}

// comparable reports whether today and the plan both have the figure.
func (f figure) comparable() bool {
	return len(f.values) == 2 && isFinite(f.values[0]) && isFinite(f.values[1])
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// texts formats the values, with up to three more digits if they look equal without.
func (f figure) texts(style numberStyle) []string { return f.textsWith(f.moreDigits(), style) }

func (f figure) moreDigits() (more int) {
	for ; more < 3 && f.comparable() && f.rise() != 0; more++ {
		if texts := f.textsWith(more, plain); texts[0] != texts[1] {
			break
		}
	}
	return more
}

func (f figure) textsWith(more int, style numberStyle) []string {
	texts, round := make([]string, len(f.values)), f.roundingWith(more)
	for k, x := range f.values {
		switch {
		case f.kind == shareKind && more > 0 && x > 0 && x < 1:
			texts[k] = fmt.Sprintf("%.*f%%", more, 100*x)
		case f.kind == shareKind:
			texts[k] = share(x, 1)
		default:
			texts[k] = style(round, x)
		}
	}
	return texts
}

// rounding is that of [figure.texts].
func (f figure) rounding() texttable.Rounding { return f.roundingWith(f.moreDigits()) }

func (f figure) roundingWith(more int) texttable.Rounding {
	if f.kind == distanceKind {
		return texttable.Round(distanceDigits+more, f.values)
	}
	return texttable.Round(significant+more, f.values)
}

// change words the step from today to the plan, or is empty if there is none to tell.
func (f figure) change(style numberStyle) string {
	rise := f.rise()
	switch {
	case !f.comparable():
		return ""
	case rise == 0:
		return "no change"
	case f.kind == shareKind:
		return signedPercent(rise) + " points"
	case f.kind == countKind || f.values[0] <= 0 || f.last() < 0:
		return plus(rise) + style(roundingFor(rise), rise)
	}
	return signedPercent(rise/f.values[0]) + "%"
}

// signedPercent gives a share in hundredths: whole from 10 up, and else to two digits.
func signedPercent(share float64) string {
	if math.Abs(share) < 0.0995 {
		return fmt.Sprintf("%+.2g", 100*share)
	}
	return fmt.Sprintf("%+.0f", 100*share)
}

func plus(x float64) string {
	if x > 0 {
		return "+"
	}
	return ""
}

func withUnit(text, unit string) string { return strings.TrimSpace(text + " " + oneLine(unit)) }

// unitNote follows a heading.
func unitNote(unit string) string {
	if unit == "" {
		return ""
	}
	return " (" + oneLine(unit) + ")"
}

// oneLine keeps a user's word from breaking a line or driving a terminal.
func oneLine(text string) string {
	if text == "" {
		return ""
	}
	return readable.ID(text)
}

// distanceBasis says what the mean distance is a mean over.
func distanceBasis(s *Summary) string {
	if slices.ContainsFunc(s.Sites, func(l Load) bool { return l.Demand > 0 }) {
		return "weighted by demand"
	}
	return "a customer"
}

// placeName is a site's id, for a column in which a customer may also have none.
func placeName(in *pup.Instance, j int) string {
	if j == pup.Unserved {
		return "(no site)"
	} else if j >= in.NumSites() {
		return in.Site(j).ID + " (rival)"
	}
	return in.Site(j).ID
}
