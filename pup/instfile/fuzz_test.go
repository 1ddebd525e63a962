package instfile_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup/instfile"
)

func samples() []string {
	texts := []string{plain, pmpup, orCap, pmed, pairTable, costTable, cityTable}
	for _, way := range []string{"semicolons", "quoted", "title", "remarks", "index", "tabs"} {
		texts = append(texts, tableSavings[way](pairTable), tableSavings[way](costTable))
	}
	return texts
}

// checkAnyInput checks that a text gives a one-line error that names the file,
// or an instance that survives being written and read again.
func checkAnyInput(t *testing.T, text string) {
	in, _, err := instfile.Read(strings.NewReader(text), "f", instfile.Options{OptionalP: true})
	if err != nil {
		if !strings.HasPrefix(err.Error(), "f") || strings.ContainsAny(err.Error(), "\r\n\x1b") {
			t.Fatalf("%q gave the error %q", text, err)
		}
		return
	}
	if in.NumCustomers()*in.NumSites() > 10_000 {
		return
	}
	if back := mustRead(t, mustWrite(t, in, instfile.CSV), instfile.Options{P: in.P()}); describe(back) != describe(in) {
		t.Fatalf("%q gave %q, and after a round trip %q", text, describe(in), describe(back))
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range samples() {
		f.Add(text)
	}
	f.Fuzz(checkAnyInput)
}

// TestSplicedFiles puts the formats' own words and marks in wrong places, which
// changing single bytes seldom does.
func TestSplicedFiles(t *testing.T) {
	splices := []string{
		"", "", "", "\n", "\r", " ", "\t", ",", ";", `"`, "'", "=", "#", "-", ".", "0", "1", "3", "-1", "1,234", "1e99", "€", "\xff", "\u00a0", "\x1b",
		"customer", "site", "cost", "distance", "demand", "id", "x", "lat", "status", "sep=;\n", "Unnamed: 0",
	}
	texts, r := samples(), rand.New(rand.NewPCG(1, 0))
	for range 3000 {
		text := texts[r.IntN(len(texts))]
		for range 1 + r.IntN(4) {
			start := r.IntN(len(text) + 1)
			text = text[:start] + splices[r.IntN(len(splices))] + text[min(len(text), start+r.IntN(3)*r.IntN(6)):]
		}
		checkAnyInput(t, text)
	}
}
