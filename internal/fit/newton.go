package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pupgen/pupgen/pup/instfile"
)

// A model holds the terms less each customer's mean, on which no choice depends, and in units of their own spread.
type model struct {
	*instfile.Visits
	customers []customer // those who made visits
	values    []float64  // by pair, and then by term
	scales    []float64
	visits    float64
	scratch   []float64
}

type customer struct {
	first, end int // its pairs
	visits     float64
}

func newModel(v *instfile.Visits) (*model, error) {
	terms := len(v.Terms)
	m := &model{Visits: v, values: make([]float64, terms*len(v.Site)), scales: make([]float64, terms)}
	for i := range v.Customers {
		if c := (customer{v.First[i], v.First[i+1], floats.Sum(v.Visits[v.First[i]:v.First[i+1]])}); c.visits > 0 {
			m.customers, m.visits = append(m.customers, c), m.visits+c.visits
		}
	}
	if len(m.customers) == 0 {
		return nil, errors.New("the table has no visits")
	}
	if !slices.ContainsFunc(m.customers, func(c customer) bool { return c.end-c.first > 1 }) {
		return nil, errors.New("no customer had two sites to choose from, so there is nothing to learn")
	} else if slices.Min(v.Visits) == slices.Max(v.Visits) {
		return nil, errors.New("every pair has as many visits as any other; name the column of counts with --visits")
	}
	for k, all := range v.Terms {
		for _, c := range m.customers {
			own := all[c.first:c.end]
			const noise = 1e-13
			mean, size := floats.Sum(own)/float64(len(own)), floats.Norm(own, math.Inf(1))
			for n := range own {
				if x := own[n] - mean; math.Abs(x) > noise*size {
					m.values[(c.first+n)*terms+k], m.scales[k] = x, m.scales[k]+x*x
				}
			}
		}
		if m.scales[k] = math.Sqrt(m.scales[k] / float64(len(all))); m.scales[k] == 0 {
			return nil, fmt.Errorf("the term `%s` is constant: it is the same at all of a customer's sites, so it cannot "+
				"explain a choice; leave it out, or multiply it by a term that varies", v.Formulas[k])
		}
		for at := k; at < len(m.values); at += terms {
			m.values[at] /= m.scales[k]
		}
	}
	return m, m.checkCollinear()
}

// checkCollinear refuses terms of which one is a weighted sum of the others.
func (m *model) checkCollinear() error {
	var products mat.SymDense
	products.SymOuterK(1/float64(len(m.Site)), mat.NewDense(len(m.Site), len(m.scales), m.values).T())
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(&products, true) {
		return errors.New("the terms' values are too large to work with")
	} else if eigen.Values(nil)[0] > 1e-11 {
		return nil
	}
	eigen.VectorsTo(&vectors)
	return fmt.Errorf("the terms %s are collinear: one follows from the rest, so their weights cannot be told apart; "+
		"leave one out", m.involved(mat.Col(nil, 0, &vectors)))
}

// involved names the terms that play a part in a direction.
func (m *model) involved(direction []float64) string {
	var names []string
	for k, x := range direction {
		if math.Abs(x) >= 1e-3*floats.Norm(direction, math.Inf(1)) {
			names = append(names, "`"+m.Formulas[k]+"`")
		}
	}
	return strings.Join(names, " and ")
}

func (m *model) termsAt(pair int) []float64 { return m.values[pair*len(m.scales):][:len(m.scales)] }

// shares returns a customer's chance of taking each of its sites. The next call overwrites them.
func (m *model) shares(c customer, weights []float64) []float64 {
	shares, _ := m.sharesAndLikelihood(c, weights)
	return shares
}

func (m *model) sharesAndLikelihood(c customer, weights []float64) (shares []float64, likelihood float64) {
	shares = m.scratch[:0]
	for pair := c.first; pair < c.end; pair++ {
		shares = append(shares, floats.Dot(weights, m.termsAt(pair)))
	}
	top, sum := slices.Max(shares), 0.0
	for k, utility := range shares {
		likelihood += m.Visits.Visits[c.first+k] * (utility - top)
		shares[k] = math.Exp(utility - top)
		sum += shares[k]
	}
	floats.Scale(1/sum, shares)
	m.scratch = shares
	return shares, likelihood - c.visits*math.Log(sum)
}

// A point has some weights, and the log-likelihood there with its derivatives.
type point struct {
	weights, gradient []float64
	likelihood        float64
	information       *mat.SymDense // minus the second derivatives
	covariance        *mat.SymDense // its inverse, at the maximum
}

func (m *model) evaluate(weights []float64, counts func(customer int) bool) *point {
	terms := len(weights)
	p := &point{weights: weights, gradient: make([]float64, terms)}
	information, mean, off := make([]float64, terms*terms), make([]float64, terms), make([]float64, terms)
	for n, c := range m.customers {
		if !counts(n) {
			continue
		}
		shares, likelihood := m.sharesAndLikelihood(c, weights)
		clear(mean)
		for k, share := range shares {
			for a, x := range m.termsAt(c.first + k) {
				mean[a] += share * x
			}
		}
		for k, share := range shares {
			for a, x := range m.termsAt(c.first + k) {
				off[a] = x - mean[a]
				p.gradient[a] += m.Visits.Visits[c.first+k] * off[a]
				for b, y := range off[:a+1] {
					information[b*terms+a] += c.visits * share * off[a] * y
				}
			}
		}
		p.likelihood += likelihood
	}
	p.information = mat.NewSymDense(terms, information)
	return p
}

// maximise takes Newton's steps, on the customers that count. The log-likelihood is concave, so near a maximum the
// steps shrink fast. Where there is none, they keep their size while the gain dies away.
func (m *model) maximise(ctx context.Context, start []float64, counts func(customer int) bool) (*point, error) {
	const mostSteps, tiny = 200, 1e-8
	p, step := m.evaluate(start, counts), mat.NewVecDense(len(start), slices.Repeat([]float64{1}, len(start)))
	for range mostSteps {
		var factors mat.Cholesky
		if err := ctx.Err(); err != nil {
			return nil, err
		} else if !factors.Factorize(p.information) ||
			factors.SolveVecTo(step, mat.NewVecDense(len(start), p.gradient)) != nil {
			break
		}
		direction := step.RawVector().Data
		gain, size := floats.Dot(direction, p.gradient), floats.Norm(direction, math.Inf(1))/(1+floats.Norm(p.weights, 2))
		if size < tiny {
			p.covariance = new(mat.SymDense)
			return p, factors.InverseTo(p.covariance)
		} else if gain < 1e-12*m.visits && size > 1e-3 {
			break
		}
		for length := 1.0; ; length /= 2 {
			next := m.evaluate(floats.AddScaledTo(make([]float64, len(start)), p.weights, length, direction), counts)
			if next.likelihood >= p.likelihood-1e-12*math.Abs(p.likelihood) || length < tiny {
				p = next
				break
			}
		}
	}
	return nil, fmt.Errorf("the visits are separated perfectly by %s: a larger weight always fits better, so none is "+
		"best; leave that out, or add visits that go against it", m.involved(step.RawVector().Data))
}
