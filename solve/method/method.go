// Package method finds the exact methods by the names that the command line uses.
package method

import (
	"fmt"
	"strings"

	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

// Default names the embedded method, which needs nothing installed.
const Default = "lagrangian"

var methods = []struct {
	name  string
	solve solve.Func
}{
	{Default, lagrangian.Solve},
}

// Names lists the methods, the default first.
func Names() []string {
	names := make([]string, len(methods))
	for k, m := range methods {
		names[k] = m.name
	}
	return names
}

// Lookup returns the method with that name.
func Lookup(name string) (solve.Func, error) {
	for _, m := range methods {
		if m.name == name {
			return m.solve, nil
		}
	}
	return nil, fmt.Errorf("unknown method %q; expected one of %s", name, strings.Join(Names(), ", "))
}
