package stress

import "testing"

// ShortRounds makes the rounds of draws as short as they can be, for one test.
func ShortRounds(t *testing.T) {
	usual := roundWork
	roundWork = 1
	t.Cleanup(func() { roundWork = usual })
}
