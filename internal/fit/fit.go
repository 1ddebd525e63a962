// Package fit learns how customers choose from the visits that they made, by a conditional logit: a customer
// takes an open site with a chance in proportion to exp(utility), and the utility is a weighted sum of terms.
// With logarithms for terms, that is Huff's model.
package fit

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/pup/instfile"
)

// A Result is a fit, as --json prints it.
type Result struct {
	Terms         []Term  `json:"terms"`
	LogLikelihood float64 `json:"log_likelihood"`
	ChooseBy      string  `json:"choose_by"`
	Customers     int     `json:"customers"` // those who made visits
	Visits        float64 `json:"visits"`
	Sites         []Site  `json:"sites"`

	// LeftOut is nil if there are too few customers to leave any out.
	LeftOut  *Check   `json:"left_out"`
	Warnings []string `json:"warnings"`
}

// A Term is a formula and its weight in the utility.
type Term struct {
	Formula       string  `json:"formula"`
	Coefficient   float64 `json:"coefficient"`
	StandardError float64 `json:"standard_error"`
}

// A Site has the visits that it got, and those that the fit expects.
type Site struct {
	Site      string  `json:"site"`
	Observed  float64 `json:"observed"`
	Predicted float64 `json:"predicted"`
}

// A Check says how well customers are predicted by a fit to the others. All its figures are shares of their visits.
type Check struct {
	Folds int `json:"folds"`

	// Shares counts the visits that agree with the predicted shares: for each pair, the fewer of the observed and
	// the predicted. Favourite and Nearest count those that went to that one site, which comes to the same.
	Shares    float64 `json:"shares"`
	Favourite float64 `json:"favourite"`
	Nearest   float64 `json:"nearest"`
}

// Run fits the terms to the visits.
func Run(ctx context.Context, v *instfile.Visits) (*Result, error) {
	m, err := newModel(v)
	if err != nil {
		return nil, err
	}
	best, err := m.maximise(ctx, make([]float64, len(v.Terms)), func(int) bool { return true })
	if err != nil {
		return nil, err
	}
	r := &Result{LogLikelihood: best.likelihood, Customers: len(m.customers), Visits: m.visits}
	for k, formula := range v.Formulas {
		r.Terms = append(r.Terms, Term{formula, best.weights[k] / m.scales[k],
			math.Sqrt(best.covariance.At(k, k)) / m.scales[k]})
	}
	sites := make([]Site, len(v.Sites))
	for _, c := range m.customers {
		for k, share := range m.shares(c, best.weights) {
			sites[v.Site[c.first+k]].Observed += v.Visits[c.first+k]
			sites[v.Site[c.first+k]].Predicted += c.visits * share
		}
	}
	for _, j := range v.Open {
		r.Sites = append(r.Sites, Site{v.Sites[j], sites[j].Observed, sites[j].Predicted})
	}
	r.ChooseBy, r.LeftOut = chooseBy(r.Terms), m.crossValidate(ctx, best.weights)
	return r, ctx.Err()
}

// chooseBy spells minus the utility.
func chooseBy(terms []Term) string {
	var text strings.Builder
	for k, t := range terms {
		sign := map[bool]string{true: " - ", false: " + "}[t.Coefficient > 0]
		if k == 0 {
			sign = strings.Trim(sign, " +")
		}
		factor := strings.TrimSpace(t.Formula)
		if !aName.MatchString(factor) && !aCall.MatchString(factor) {
			factor = "(" + factor + ")"
		}
		text.WriteString(sign + strconv.FormatFloat(math.Abs(t.Coefficient), 'g', 10, 64) + " * " + factor)
	}
	return text.String()
}

var (
	aName = regexp.MustCompile(`^[\w.]+$`)
	aCall = regexp.MustCompile(`^(\w+)\(([^()]*)\)$`)
)

// crossValidate leaves each tenth of the customers out in turn. It passes over a tenth without which there is no fit.
func (m *model) crossValidate(ctx context.Context, start []float64) *Check {
	const mostFolds = 10
	folds, check, visits := min(mostFolds, len(m.customers)), new(Check), 0.0
	for fold := 0; fold < folds && folds > 1; fold++ {
		others, err := m.maximise(ctx, start, func(n int) bool { return n%folds != fold })
		if err != nil {
			continue
		}
		for n := fold; n < len(m.customers); n += folds {
			c := m.customers[n]
			made, shares := m.Visits.Visits[c.first:c.end], m.shares(c, others.weights)
			for k, share := range shares {
				check.Shares += min(made[k], c.visits*share)
			}
			check.Favourite += meanAt(made, shares, slices.Max(shares))
			check.Nearest += meanAt(made, m.Distances[c.first:c.end], slices.Min(m.Distances[c.first:c.end]))
			visits += c.visits
		}
		check.Folds++
	}
	if check.Folds == 0 {
		return nil
	}
	check.Shares, check.Favourite, check.Nearest = check.Shares/visits, check.Favourite/visits, check.Nearest/visits
	return check
}

// meanAt returns the mean of the visits to the sites whose value is the best.
func meanAt(visits, values []float64, best float64) float64 {
	sum, ties := 0.0, 0.0
	for k, x := range values {
		if x == best {
			sum, ties = sum+visits[k], ties+1
		}
	}
	return sum / ties
}
