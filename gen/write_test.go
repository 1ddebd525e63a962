package gen_test

import (
	"errors"
	"io"
	"log"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
)

var formats = []gen.Format{gen.LP, gen.MPS}

func text(t *testing.T, m *gen.Model, format gen.Format) string {
	var b strings.Builder
	if err := m.Write(&b, format); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// oneCustomer returns an instance whose only customer has these preferences.
func oneCustomer(t *testing.T, id string, preferences ...float64) *pup.Instance {
	p := pup.Problem{P: 1, Sites: make([]pup.Site, len(preferences)), Customers: []pup.Customer{{ID: id}}}
	for j, g := range preferences {
		p.Customers[0].Choices = append(p.Customers[0].Choices, pup.Choice{Site: j, Cost: math.Copysign(0, -1), Preference: g})
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestWeights(t *testing.T) {
	const ranks = "0.3333333333333333 y_1_1 + 0.6666666666666666 y_1_2 + y_1_3"
	for _, c := range []struct {
		preferences []float64
		want        string
	}{
		{[]float64{1, 2, 8}, "0.125 y_1_1 + 0.25 y_1_2 + y_1_3"},
		{[]float64{0, 2, 8}, "0.25 y_1_2 + y_1_3"},
		{[]float64{1, 1, 8}, ranks},
		{[]float64{1, 1 + 1e-9, 8}, ranks},
		{[]float64{1e-12, 2, 8}, ranks},
		{[]float64{-1, 2, 8}, ranks},
		{[]float64{-3, -2, -1}, ranks},
		{[]float64{-2, -1, 0}, ranks},
	} {
		if got := text(t, gen.SRM(oneCustomer(t, "", c.preferences...)), gen.LP); !strings.Contains(got, " pref_1_3: "+c.want+" <= 1\n") {
			t.Errorf("%v: want %s in\n%s", c.preferences, c.want, got)
		}
	}
}

// Where everyone can use every site, strong keeps just the pairs that some plan uses.
func TestStrongDropsUnusablePairs(t *testing.T) {
	for seed := range uint64(40) {
		p := testkit.KindNamed("dense").Small(seed).Problem()
		p.Sites[0].Status, p.Sites[1].Status = pup.Status(seed%2), pup.Status(seed%4/2*2)
		in, err := pup.New(p)
		if err != nil {
			t.Fatal(err)
		}
		used := map[[2]int]bool{}
		for plan := range testkit.Plans(in) {
			for i, k := range in.Assign(plan) {
				used[[2]int{i, k}] = true
			}
		}
		others := func(c gen.Column) bool { return !strings.HasPrefix(c.Name, "y_") }
		if kept := slices.DeleteFunc(slices.Collect(gen.Strong(in).Columns()), others); len(kept) != len(used) {
			t.Errorf("seed %d: %d pairs kept, %d used", seed, len(kept), len(used))
		}
	}
}

func TestIDsStayInComments(t *testing.T) {
	for _, id := range []string{"<script>", "=1+1", `a "b" \`, "a\nEnd\rENDATA\u2028", strings.Repeat("é\x00", 5000)} {
		for k, format := range formats {
			plain := text(t, gen.SRM(oneCustomer(t, "", 1, 2)), format)
			lines := strings.SplitAfter(text(t, gen.SRM(oneCustomer(t, id, 1, 2)), format), "\n")
			at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, `\*`[k:k+1]+` customer 1 is "`) })
			if at < 0 || len(lines[at]) > 255 || strings.ContainsAny(lines[at], "\r\x00\u2028") || strings.Join(slices.Delete(lines, at, at+1), "") != plain {
				t.Errorf("%.20q as %s is not one short comment:\n%s", id, format, strings.Join(lines, ""))
			}
		}
	}
}

func TestLargerModels(t *testing.T) {
	in, err := random.New(random.Settings{Customers: 250, Sites: 30, P: 5, Delta: 0.3, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, formulation := range gen.Formulations() {
		for _, format := range formats {
			m := formulation.New(in)
			got := text(t, m, format)
			if got != text(t, formulation.New(in), format) {
				t.Errorf("%s %s differs from run to run", m.Name(), format)
			}
			if ratio := float64(m.EstimateSize(format)) / float64(len(got)); ratio < 0.9 || ratio > 1.1 {
				t.Errorf("%s %s: the estimate is %.2f times the size", m.Name(), format, ratio)
			}
			for line := range strings.Lines(got) {
				if len(line) > 255 {
					t.Fatalf("%s %s has a line of %d bytes", m.Name(), format, len(line))
				}
			}
		}
	}
}

// A disk takes so many bytes and no more.
type disk struct{ room int }

var errFull = errors.New("disk full")

func (d *disk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestWriteErrors(t *testing.T) {
	m := gen.SRM(testkit.KindNamed("dense").Sized(1, 40, 30))
	for _, format := range formats {
		size := len(text(t, m, format))
		for _, room := range []int{0, size / 2, size - 1} {
			if err := m.Write(&disk{room}, format); !errors.Is(err, errFull) {
				t.Errorf("%s with room for %d of %d bytes: got %v", format, room, size, err)
			}
		}
	}
	if m.Write(io.Discard, "xls") == nil || m.WriteStart(io.Discard, "lp", nil) == nil || m.WriteStart(io.Discard, "cbc", nil) == nil {
		t.Error("an unknown format or an empty plan was accepted")
	}
}

// BenchmarkWriteCapa writes each model of OR-Library's capa, 1000 x 100.
func BenchmarkWriteCapa(b *testing.B) {
	in, _, err := instfile.ReadFile(testkit.Data(b, "orlib-cap", "capa.txt"), instfile.Options{P: 10, Delta: 0.3, Seed: 1})
	if err != nil {
		b.Fatal(err)
	}
	for _, formulation := range gen.Formulations() {
		for _, format := range formats {
			b.Run(formulation.Name+"."+string(format), func(b *testing.B) {
				b.ReportAllocs()
				var out disk
				for b.Loop() {
					out.room = math.MaxInt
					if err := formulation.New(in).Write(&out, format); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(math.MaxInt-out.room)/1e6, "MB/file")
			})
		}
	}
}

func ExampleModel_Write() {
	in, err := pup.New(pup.Problem{P: 1, Sites: []pup.Site{{ID: "North"}, {ID: "South"}}, Customers: []pup.Customer{
		{Choices: []pup.Choice{{Site: 0, Cost: 4, Preference: 1}, {Site: 1, Cost: 2.5, Preference: 4}}},
	}})
	if err != nil {
		log.Fatal(err)
	}
	if err := gen.SRM(in).Write(os.Stdout, gen.LP); err != nil {
		log.Fatal(err)
	}
	// Output:
	// \ P-median with user preferences, formulation srm, written by pupgen
	// \ Customers: 1, sites: 2, P: 1
	// \ x_J is 1 if site J is open, and y_I_J is 1 if customer I goes to site J.
	// \ Both count from 1 in the order of the instance.
	// \ site 1 is "North"
	// \ site 2 is "South"
	// Minimize
	//  cost: 4 y_1_1 + 2.5 y_1_2 + 0 x_1 + 0 x_2
	// Subject To
	//  serve_1: y_1_1 + y_1_2 = 1
	//  open_1_1: y_1_1 - x_1 <= 0
	//  open_1_2: y_1_2 - x_2 <= 0
	//  pref_1_1: 0.25 y_1_1 + y_1_2 + 0.75 x_1 <= 1
	//  pref_1_2: 0.25 y_1_1 + y_1_2 <= 1
	//  sites: x_1 + x_2 = 1
	// Binaries
	//  y_1_1 y_1_2 x_1 x_2
	// End
}
