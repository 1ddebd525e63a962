package read

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A table of pairs may give each pair once in each of several scenarios.

// probabilitySlack lets 0.333 stand for a third.
const probabilitySlack = 0.002

// scenarioOf returns the row's scenario, and takes in its probability.
func (p *listParser) scenarioOf(row sheet.Row) (int, error) {
	if p.scenario == Absent {
		return 0, nil
	}
	name, err := p.label(row, p.scenario, study.Scenario)
	if err != nil {
		return 0, err
	} else if name == "" {
		p.fault = cmp.Or(p.fault, p.emptyID(row.Line, p.scenario, study.Scenario))
		return 0, nil
	}
	s, isNew := p.scenarios.add(name, row.Line)
	if s == pup.MaxScenarios {
		return 0, p.Errorf(row.Line, "the table is over the limit of %d scenarios", pup.MaxScenarios)
	} else if isNew {
		p.probabilities = append(p.probabilities, math.NaN())
	}
	if p.probability == Absent || IsBlank(row.At(p.probability).Text) {
		return s, nil
	}
	switch x, err := p.number(row, p.probability); {
	case err != nil:
		return 0, p.fail(row, p.probability, fmt.Sprintf("probability of scenario %q", name), err, "")
	case !(x > 0 && x <= 1):
		return 0, p.Errorf(row.Line, "probability of scenario %q is %s; expected more than 0 and at most 1, such as 0.25", name, Spell(x))
	case math.IsNaN(p.probabilities[s]):
		p.probabilities[s] = x
	case x != p.probabilities[s]:
		return 0, p.Errorf(row.Line, "scenario %q has two probabilities, %s here and %s above; expected the same in all its rows", name, Spell(x), Spell(p.probabilities[s]))
	}
	return s, nil
}

// weighScenarios gives the scenarios their probabilities, which must add up to 1.
func (p *listParser) weighScenarios() error {
	total, file := 0.0, p.Table.Name
	for s, name := range p.scenarios.Names {
		weight := 1.0
		if p.probability != Absent {
			weight = p.probabilities[s]
		}
		if math.IsNaN(weight) {
			return fmt.Errorf("%s: probability of scenario %q is empty; expected a number such as 0.25", p.scenarios.Where(s), name)
		}
		p.Scenarios, total = append(p.Scenarios, pup.Scenario{ID: name, Weight: weight}), total+weight
	}
	const noise = 1e-9 // of a sum in binary
	switch off := math.Abs(total - 1); {
	case p.Scenarios == nil:
	case p.probability == Absent:
		p.notef("%s gives no probabilities, so its scenarios are equally likely", file)
	case off > probabilitySlack+noise:
		return fmt.Errorf("%s: the probabilities of the scenarios %s add up to %s; expected 1", file, readable.Abridged(p.scenarios.Names), readable.Cost(total))
	case off > noise:
		p.notef("%s has probabilities that add up to %s, so they are scaled to 1", file, readable.Cost(total))
	}
	return nil
}
