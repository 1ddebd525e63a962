package readable

import "fmt"

// Terms are the words in which plans are compared by one objective. The clauses follow "a plan".
type Terms struct {
	Noun          string // as in the heading of a column
	Less          string // a clause, as in "costs less"
	Better, Best  string // adjectives
	Classic       string // the name of the problem without preferences
	has, hasBelow string
}

// TermsOf returns the terms for an objective, whose string is its name for --minimize.
func TermsOf(objective fmt.Stringer) Terms {
	switch objective.String() {
	case "longest-trip":
		return Terms{
			"longest trip", "has a shorter longest trip", "better", "best", "p-center",
			"has a longest trip of %s", "has a longest trip below %s",
		}
	case "sites":
		return Terms{"sites", "has fewer sites", "smaller", "smallest", "p-median", "has %s site(s)",
			"has fewer than %s sites"}
	}
	return Terms{"cost", "costs less", "cheaper", "cheapest", "p-median", "costs %s", "costs less than %s"}
}

// TermsOfAmount returns the terms for a total cost that is an amount of something else than money, such as "travel".
func TermsOfAmount(noun string) Terms {
	return Terms{"total " + noun, "has less " + noun, "better", "best", "p-median", "has a total " + noun + " of %s",
		"has less " + noun + " than %s"}
}

// Has returns a clause such as "costs 12".
func (t Terms) Has(value string) string { return fmt.Sprintf(t.has, value) }

// HasBelow returns a clause such as "costs less than 12".
func (t Terms) HasBelow(value string) string { return fmt.Sprintf(t.hasBelow, value) }
