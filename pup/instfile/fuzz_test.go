package instfile_test

import (
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup/instfile"
)

// FuzzRead checks that any input gives a one-line error that names the file, or
// an instance that survives being written and read again.
func FuzzRead(f *testing.F) {
	for _, text := range []string{plain, pmpup, orCap, pmed, pairTable, costTable, cityTable} {
		f.Add(text)
	}
	for _, way := range []string{"semicolons", "quoted", "title", "remarks", "index", "tabs"} {
		f.Add(tableSavings[way](pairTable))
		f.Add(tableSavings[way](costTable))
	}
	f.Fuzz(func(t *testing.T, text string) {
		in, _, err := instfile.Read(strings.NewReader(text), "f", instfile.Options{OptionalP: true})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f") || strings.ContainsAny(err.Error(), "\r\n\x1b") {
				t.Fatalf("got the error %q", err)
			}
			return
		}
		if in.NumCustomers()*in.NumSites() > 10_000 {
			return
		}
		if back := mustRead(t, mustWrite(t, in, instfile.CSV), instfile.Options{P: in.P()}); !in.HasDistances() && describe(back) != describe(in) {
			t.Fatalf("wrote %q, read %q", describe(in), describe(back))
		}
	})
}
