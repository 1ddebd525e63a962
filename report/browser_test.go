package report

import (
	"bytes"
	"encoding/json"
	"html"
	"html/template"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

// chromiumCommand starts the browser with no network but the loopback interface.
func chromiumCommand(t testing.TB, profile string) []string {
	command := []string{testkit.Program(t, "chromium"), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--user-data-dir=" + profile}
	if os.Geteuid() == 0 {
		command = append(command, "--no-sandbox") // it will not start as root otherwise
	}
	return command
}

// chromium opens the page from a file, and returns the output.
func chromium(t *testing.T, page string, flags ...string) []byte {
	t.Helper()
	dir := t.TempDir()
	command, path := chromiumCommand(t, filepath.Join(dir, "profile")), filepath.Join(dir, "page.html")
	if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
		t.Fatal(err)
	}
	program, flags := command[0], append(command[1:], flags...)
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, append(flags, (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String())...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("chromium: %v\n%s", err, &stderr)
	}
	return out
}

// A layout is what testdata/inspect.html finds.
type layout struct {
	Title, Verdict, Answer                 string
	Dots, Crosses, Curves                  int
	Foreign, Overflow, Outside, Collisions int
	Customers, Read, Panels, Names         []string
	Preamble                               []string // what shows above the answer
	SideBySide                             bool
	Markers                                []struct{ Class, ID, Number string }
	SmallestMarker                         float64           // in pixels
	Key                                    map[string]string // the table's sites, by their numbers
	Stress                                 struct {
		Text                string
		Bars, Clipped, Rows int
	}
}

// A frame is a page at a width.
type frame struct {
	Page  string
	Width int
}

// layOut takes many frames at once, since the browser is slow to start.
func layOut(t *testing.T, frames ...frame) (found []layout) {
	t.Helper()
	var outer strings.Builder
	if err := template.Must(template.ParseFiles("testdata/inspect.html")).Execute(&outer, frames); err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(chromium(t, outer.String(), "--dump-dom")), "<pre>")
	text, _, _ = strings.Cut(text, "</pre>")
	if err := json.Unmarshal([]byte(html.UnescapeString(text)), &found); err != nil || len(found) != len(frames) {
		t.Fatalf("the inspection gave %q: %v", text, err)
	}
	return found
}

const desktop, phone = 1200, 360

// existing returns towns with the first sites forced open, and two more to add.
func existing(t *testing.T, customers, sites, forced int, change func(*pup.Problem)) (*pup.Instance, Framing) {
	in := changed(t, scattered(t, customers, sites, forced+2), func(p *pup.Problem) {
		for j := range forced {
			p.Sites[j].Status = pup.Open
		}
		change(p)
	})
	return in, Framing{Today: indices(forced), Within: []float64{20}, DistanceUnit: "km"}
}

// capped lets each site hold this share of the demand.
func capped(share float64) func(*pup.Problem) {
	return func(p *pup.Problem) {
		total := 0.0
		for _, c := range p.Customers {
			total += c.Demand
		}
		for j := range p.Sites {
			p.HasCapacities, p.Sites[j].Capacity = true, math.Round(share*total)
		}
	}
}

// A scene is a page, and what its map must show.
type scene struct {
	in      *pup.Instance
	framing Framing
	verdict string
	panels  []string
	markers map[string]int // by a class, in all panels
}

func scenes(t *testing.T) map[string]scene {
	both, all := []string{"Today", "Plan"}, map[string]scene{}
	add := func(name string, customers, forced int, change func(*pup.Problem), verdict string, panels []string, markers map[string]int) {
		in, f := existing(t, customers, 12, forced, change)
		all[name] = scene{in, f, verdict, panels, markers}
	}
	add("5000 customers", 5000, 3, func(*pup.Problem) {}, "Optimal.", both, map[string]int{"new": 2, "existing": 6})
	add("long names", 40, 8, func(p *pup.Problem) {
		for j := range p.Sites {
			p.Sites[j].ID = strings.Repeat("Community Health Centre ", 1+j%3) + strconv.Itoa(j)
		}
	}, "Optimal.", both, map[string]int{"new": 2, "existing": 16})
	add("an overloaded today", 40, 1, capped(0.6), "Optimal.", both, map[string]int{"new": 2, "overloaded": 1})
	add("rivals", 40, 2, func(p *pup.Problem) {
		p.Sites[10].Status, p.Sites[11].Status, p.HasUnservedCost, p.UnservedCost = pup.Rival, pup.Rival, true, 100
	}, "Optimal.", both, map[string]int{"new": 2, "rival": 4})
	add("no plan fits", 40, 1, capped(0.3), "Infeasible.", []string{"Today", "Attempt"}, map[string]int{"existing": 2})
	add("a stranded customer", 40, 1, func(p *pup.Problem) { p.Customers[3].Choices = nil }, "Infeasible.", []string{"Today", "Attempt"}, map[string]int{"new": 11})

	odd := changed(t, oddlyNamed(t), func(p *pup.Problem) { p.Sites[0].Status, p.Sites[1].Status = pup.Closed, pup.Open })
	all["odd ids"] = scene{odd, Framing{Today: pup.Plan{0}, DistanceUnit: oddIDs[1], CostUnit: oddIDs[0], DemandName: oddIDs[1]}, "Optimal.", both, map[string]int{"new": 6, "closed": 2, "shut": 1}}
	all["no today"] = scene{scattered(t, 20, 8, 3), Framing{}, "Optimal.", nil, map[string]int{"open": 3}}
	all["no map"] = scene{in: shops(t), framing: Framing{Today: pup.Plan{1}}, verdict: "Optimal."}
	return all
}

func TestInChromium(t *testing.T) {
	all := scenes(t)
	var frames []frame
	var names []string
	for name, s := range all {
		_, page := render(t, s.in, Options{Title: oddIDs[0], Framing: s.framing, Alternatives: 2})
		frames, names = append(frames, frame{page, desktop}, frame{page, phone}), append(names, name, name)
	}
	for k, got := range layOut(t, frames...) {
		s, width := all[names[k]], frames[k].Width
		t.Run(names[k]+" at "+strconv.Itoa(width), func(t *testing.T) {
			checkCustomers(t, s, got)
			checkMarkers(t, s, got)
			got.Customers = nil
			if got.Title != oddIDs[0] || got.Verdict != s.verdict || len(got.Preamble)+got.Foreign+got.Overflow+got.Outside+got.Collisions != 0 ||
				!slices.Equal(got.Panels, s.panels) || got.SideBySide != (width == desktop && len(s.panels) == 2) {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func checkCustomers(t *testing.T, s scene, got layout) {
	t.Helper()
	if HasCoordinates(s.in) && got.Dots+got.Crosses != s.in.NumCustomers()*max(1, len(s.panels)) {
		t.Errorf("the map has %d dots and %d crosses", got.Dots, got.Crosses)
	}
	if s.verdict != "Optimal." {
		return
	}
	var ids []string
	for i := range s.in.NumCustomers() {
		ids = append(ids, s.in.Who(i).ID)
	}
	if !slices.Equal(got.Customers, ids) {
		t.Errorf("the customers read %q, want %q", got.Customers, ids)
	}
	if got.Answer == "" || got.Curves != 1+min(1, len(s.framing.Today)) {
		t.Errorf("the answer is %q, with %d curves", got.Answer, got.Curves)
	}
}

// checkMarkers wants each site to be found by its number, and no name cut short.
func checkMarkers(t *testing.T, s scene, got layout) {
	t.Helper()
	classes, known := map[string]int{}, map[string]bool{}
	for _, m := range got.Markers {
		if got.Key[m.Number] != m.ID {
			t.Errorf("marker %s is %q, but the table has %q", m.Number, m.ID, got.Key[m.Number])
		}
		for _, class := range slices.Compact(strings.Fields(m.Class)) {
			classes[class]++
		}
	}
	for class, n := range s.markers {
		if classes[class] != n {
			t.Errorf("%d markers are %s, want %d", classes[class], class, n)
		}
	}
	for j := range s.in.NumSites() + s.in.NumRivals() {
		known[strings.Join(strings.Fields(s.in.Site(j).ID), " ")] = true
	}
	for i := range s.in.NumCustomers() {
		known[s.in.Who(i).ID] = true
	}
	if k := slices.IndexFunc(got.Names, func(name string) bool { return !known[name] }); k >= 0 || got.SmallestMarker < 15 {
		t.Errorf("the map has the names %q, and a marker of %v pixels", got.Names, got.SmallestMarker)
	}
}

func TestWarningsComeFirstAndTheReadingLast(t *testing.T) {
	opts := Options{Understood: [][2]string{{"sites", "<i>3</i>"}}, Read: []string{"a.csv is read as <b>a matrix</b>"}, Warnings: oddIDs}
	page, text := render(t, costTable(t, 1, "1 2; 3 1; 1e9 1e9"), opts)
	got := layOut(t, frame{text, phone})[0]
	if len(page.PlanWarnings()) != 1 || !slices.Equal(got.Preamble, slices.Concat(oddIDs, page.PlanWarnings())) ||
		!slices.Equal(got.Read, []string{"sites <i>3</i>", opts.Read[0]}) || got.Foreign+got.Overflow != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestPrintsOnFewPages(t *testing.T) {
	all, pdftotext := scenes(t), testkit.Program(t, "pdftotext")
	for _, name := range []string{"long names", "5000 customers"} {
		_, page := render(t, all[name].in, Options{Framing: all[name].framing})
		path := filepath.Join(t.TempDir(), "page.pdf")
		chromium(t, page, "--print-to-pdf="+path)
		text, err := exec.CommandContext(t.Context(), pdftotext, path, "-").Output()
		if err != nil {
			t.Fatal(err)
		}
		pages := strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
		if len(pages) > 4 || !strings.Contains(pages[0], all[name].verdict) || !strings.Contains(pages[0], "existing site") {
			t.Errorf("%s prints on %d pages, and the first lacks the verdict or the map:\n%s", name, len(pages), pages[0])
		}
	}
}
