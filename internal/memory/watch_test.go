package memory

import "testing"

func TestWhenASearchMustStop(t *testing.T) {
	g := governor{whole: limit{bytes: 1000}}
	for name, c := range map[string]struct {
		usage
		low bool
	}{
		"a large instance and a small search": {usage{1000, 780, 50, unlimited}, false},
		"a fifth is left":                     {usage{1000, 810, 50, unlimited}, true},
		"HiGHS has taken most":                {usage{250, 60, 10, unlimited}, true},
		"it has grown, and there is room":     {usage{1000, 650, 600, unlimited}, false},
		"its next step may not fit":           {usage{1000, 720, 600, unlimited}, true},
		"all is mapped, and it hardly grows":  {usage{1000, 600, 50, 0}, false},
		"all is mapped, and it grows":         {usage{1000, 700, 350, 0}, true},
	} {
		if g.isLow(c.usage) != c.low {
			t.Errorf("%s: got %v", name, !c.low)
		}
	}
}
