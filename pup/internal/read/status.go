package read

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// statusWords are those that mean the same in every file, as [Fold] spells them.
var statusWords = map[pup.Status][]string{
	pup.Open:   strings.Fields(`open opened required existing exists fixed forced mandatory must mustopen forcedopen forceopen keep locked`),
	pup.Closed: strings.Fields(`closed close shut excluded exclude forbidden prohibited banned unavailable mustclose forcedclosed forceclosed`),
	pup.Rival:  strings.Fields(`rival rivals competitor competitors competing competition`),
	// "Chosen" is what ArcGIS makes of a candidate in solving.
	pup.Free: strings.Fields(`candidate free optional potential possible proposed available new undecided eligible chosen`),
}

// StatusOf returns the status that a word names. An empty cell leaves it to the plan.
func StatusOf(text string) (pup.Status, bool) {
	word := Fold(text)
	for status, words := range statusWords {
		if slices.Contains(words, word) {
			return status, true
		}
	}
	return pup.Free, IsBlank(text) || text == Unusable
}

// StatusWord returns the usual word for a status.
func StatusWord(status pup.Status) string { return statusWords[status][0] }

func (p *placeParser) findStatuses() error {
	const expected = "expected open, closed, rival or candidate"
	var ok bool
	if p.all, ok = StatusOf(p.spec.All); !ok {
		return p.spec.At("all", fmt.Errorf("all is %s; %s", textio.Quote(p.spec.All), expected))
	} else if p.spec.All != "" && p.Has(study.Status) {
		return p.spec.At("all", errors.New("all gives every site one status, so it cannot go with a column of statuses"))
	}
	p.statuses = map[string]pup.Status{}
	for word, meaning := range p.spec.Statuses {
		if p.statuses[statusKey(word)], ok = StatusOf(meaning); !ok {
			return p.spec.At("statuses", fmt.Errorf("the status %s is to mean %s; %s", textio.Quote(word), textio.Quote(meaning), expected))
		}
	}
	return nil
}

// statusKey is the same for YES and yes, and for 1 and 1.0.
func statusKey(text string) string {
	if x, ok := RoughNumber(sheet.Text(text)); ok {
		return Spell(x)
	}
	return strings.ToLower(textio.Canonical(text))
}

func (p *placeParser) status(cell sheet.Cell) (pup.Status, error) {
	if cell.Kind == sheet.UncomputedCell {
		return pup.Free, fmt.Errorf("the cell is a formula, and %w", errUncomputed)
	}
	if status, ok := p.statuses[statusKey(cell.Text)]; ok {
		return status, nil
	}
	if status, ok := StatusOf(cell.Text); ok {
		return status, nil
	}
	return pup.Free, study.Doubtf("expected open, closed, rival, or nothing for a site that the plan decides (a study can give other words under statuses)").
		Give("to leave the column out", study.With("columns", "status="))
}
