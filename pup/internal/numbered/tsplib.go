package numbered

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
)

// A tsplib is a file of G. Reinelt's TSPLIB: lines of "KEY: value", and then
// sections of numbers. Every node is a customer and a site.
type tsplib struct {
	*scanner
	keys     map[string]string
	sections map[string][]float64
	starts   map[string]int // the line of each key and section
	nodes    int
}

// keyword splits the current line into a key and its value.
func (s *scanner) keyword() (key, value string) {
	key, value, _ = strings.Cut(strings.Join(s.words, " "), ":")
	return strings.ToUpper(strings.TrimSpace(key)), strings.TrimSpace(value)
}

func isTSPLIB(s *scanner) bool {
	const headerLines = 30
	for k := 0; k < headerLines && s.next() && !s.startsWithNumber(); k++ {
		if key, _ := s.keyword(); key == "NODE_COORD_SECTION" || key == "EDGE_WEIGHT_SECTION" || key == "EDGE_WEIGHT_TYPE" {
			return true
		}
	}
	return false
}

func readTSPLIB(s *scanner, round string) (*File, error) {
	t := &tsplib{scanner: s, keys: map[string]string{}, sections: map[string][]float64{}, starts: map[string]int{}}
	if err := t.scan(); err != nil {
		return nil, err
	}
	var ok bool
	if t.nodes, ok = whole(t.keys["DIMENSION"]); !ok || t.nodes < 1 {
		return nil, t.errorAt("DIMENSION", "DIMENSION is %s; expected the number of nodes", textio.Quote(t.keys["DIMENSION"]))
	}
	kind := strings.ToUpper(t.keys["EDGE_WEIGHT_TYPE"])
	d := newFile("a TSPLIB file of type "+kind, 0)
	d.HasCosts = false
	read := t.readMap
	if kind == "EXPLICIT" {
		read = t.readWeights
	} else if _, ok := tsplibMetrics[kind]; !ok {
		return nil, t.errorAt("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_TYPE is %s; expected EXPLICIT, %s", textio.Quote(kind),
			strings.Join(slices.Sorted(maps.Keys(tsplibMetrics)), ", "))
	}
	if err := read(d, kind, round); err != nil {
		return nil, err
	}
	return d, t.readDemands(d)
}

func (t *tsplib) scan() error {
	for section := ""; t.next(); {
		if !t.startsWithNumber() {
			key, value := t.keyword()
			_, repeated := t.starts[key]
			switch {
			case key == "EOF":
				return t.end("nodes")
			case repeated && key != "COMMENT":
				return t.errorf("found %s a second time; expected one instance", textio.Quote(key))
			case strings.HasSuffix(key, "_SECTION"):
				section = key
			case section != "" && !strings.Contains(t.text, ":"):
				return t.notNumber(t.words[0], "an entry of "+textio.Quote(section))
			}
			t.keys[key], t.starts[key] = value, t.line
			continue
		}
		if nodeWords := map[string]int{"NODE_COORD_SECTION": 3, "DEMAND_SECTION": 2}[section]; nodeWords > 0 && len(t.words) != nodeWords {
			return t.errorf("found %s; expected %d numbers for each node in %s", t.found(), nodeWords, section)
		}
		for _, word := range t.words {
			x, ok := textio.Number(word)
			if !ok {
				return t.notNumber(word, "an entry of "+textio.Quote(section))
			}
			t.sections[section] = append(t.sections[section], x)
		}
	}
	return nil
}

func (t *tsplib) errorAt(key, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", t.name, cmp.Or(t.starts[key], t.line), fmt.Sprintf(format, args...))
}

// byNode returns the numbers after each node's own in a section, in the nodes' order.
func (t *tsplib) byNode(section string, each int) ([][]float64, error) {
	numbers := t.sections[section]
	if len(numbers)/(1+each) != t.nodes {
		return nil, t.errorAt(section, "%s has %d nodes, but DIMENSION is %d; is the file cut off?", section, len(numbers)/(1+each), t.nodes)
	}
	rows := make([][]float64, t.nodes)
	for row := range slices.Chunk(numbers, 1+each) {
		if k := row[0]; k != math.Trunc(k) || k < 1 || k > float64(t.nodes) || rows[int(k)-1] != nil {
			return nil, t.errorAt(section, "%s has the node %v; expected each of 1 to %d once", section, k, t.nodes)
		}
		rows[int(row[0])-1] = row[1:]
	}
	return rows, nil
}

// tsplibMetrics holds each type's distance, and how the library rounds it.
var tsplibMetrics = map[string]pup.Metric{
	"EUC_2D":  {Formula: pup.StraightLine, Rounding: pup.RoundNearest},
	"CEIL_2D": {Formula: pup.StraightLine, Rounding: pup.RoundUp},
	"MAN_2D":  {Formula: pup.Manhattan, Rounding: pup.RoundNearest},
	"MAX_2D":  {Formula: pup.Chebyshev, Rounding: pup.RoundNearest},
	"ATT":     {Formula: pup.TSPLIBAtt, Rounding: pup.RoundUp},
	"GEO":     {Formula: pup.TSPLIBGeo, Rounding: pup.RoundUp},
}

func (t *tsplib) readMap(d *File, kind, round string) error {
	rows, err := t.byNode("NODE_COORD_SECTION", 2)
	if err != nil {
		return err
	}
	d.Geographic = kind == "GEO"
	for _, row := range rows {
		p := &pup.Point{X: row[0], Y: row[1]}
		if d.Geographic { // latitude first, each as degrees.minutes
			degrees := func(x float64) float64 { return math.Trunc(x) + (x-math.Trunc(x))*5/3 }
			p = &pup.Point{X: degrees(row[1]), Y: degrees(row[0])}
		}
		d.Customers, d.Sites = append(d.Customers, pup.Customer{Location: p}), append(d.Sites, pup.Site{Location: p})
	}
	if round == "" {
		d.notef("%s has its distances rounded by TSPLIB's rule; much of the p-median literature uses --round down", t.name)
	}
	d.Metric, d.HasDistances = Rounded(tsplibMetrics[kind], round), true
	if kind == "GEO" && round == "" && hasTwins(d) {
		return t.partTwins(d)
	}
	return nil
}

// hasTwins reports whether the metric puts two nodes on the globe 0 apart.
func hasTwins(d *File) bool {
	const blur = 1e-5 // in degrees, about a metre: the formula tells such latitudes apart
	nodes := slices.SortedFunc(slices.Values(d.Sites), func(a, b pup.Site) int { return cmp.Compare(a.Location.Y, b.Location.Y) })
	for k, a := range nodes {
		for _, b := range nodes[k+1:] {
			if b.Location.Y-a.Location.Y > blur {
				break
			} else if d.Metric.Between(*a.Location, *b.Location) == 0 {
				return true
			}
		}
	}
	return false
}

// partTwins puts two nodes at one place 1 apart. TSPLIB's GEO adds 1 and rounds down,
// which elsewhere is rounding up. A metric knows places but not nodes, so the pairs are listed.
func (t *tsplib) partTwins(d *File) error {
	if err := CheckSize(t.name, t.nodes, t.nodes); err != nil {
		return fmt.Errorf("%w; TSPLIB's rule for nodes at one place needs every pair, but --round down or nearest does not", err)
	}
	for i, c := range d.Customers {
		choices := make([]pup.Choice, len(d.Sites))
		for j, site := range d.Sites {
			if choices[j].Site = j; j != i {
				choices[j].Distance = max(1, d.Metric.Between(*c.Location, *site.Location))
			}
		}
		d.Customers[i].Choices = choices
	}
	d.Metric = nil
	return nil
}

// readWeights reads a matrix, or a triangle of a symmetric one. A node serves itself for nothing.
func (t *tsplib) readWeights(d *File, _, _ string) error {
	const section = "EDGE_WEIGHT_SECTION"
	format := strings.ToUpper(t.keys["EDGE_WEIGHT_FORMAT"])
	// A triangle by columns is the other triangle by rows.
	upper := strings.HasPrefix(format, "UPPER") == strings.HasSuffix(format, "_ROW")
	full, diagonal := format == "FULL_MATRIX", strings.Contains(format, "_DIAG_")
	if !full && !slices.Contains([]string{"UPPER_ROW", "LOWER_ROW", "UPPER_COL", "LOWER_COL"}, strings.Replace(format, "_DIAG", "", 1)) {
		return t.errorAt("EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_FORMAT is %s; expected FULL_MATRIX or a triangle such as UPPER_ROW", textio.Quote(format))
	}
	n, weights := t.nodes, t.sections[section]
	if err := CheckSize(t.name, n, n); err != nil {
		return err
	}
	want := n * (n - 1) / 2
	if full {
		want = n * n
	} else if diagonal {
		want += n
	}
	if len(weights) != want {
		return t.errorAt(section, "%s has %d numbers; expected %d for a %s of %d nodes", section, len(weights), want, format, n)
	}
	d.Customers, d.Sites, d.HasDistances = make([]pup.Customer, n), make([]pup.Site, n), true
	for i := range n {
		d.Customers[i].Choices = make([]pup.Choice, n)
		d.Customers[i].Choices[i].Site = i
	}
	for i := range n {
		for j := range n {
			if !full && (i == j && !diagonal || i != j && upper != (i < j)) {
				continue
			}
			w := weights[0]
			if weights = weights[1:]; i == j {
				continue
			} else if w < 0 {
				return t.errorAt(section, "the weight from node %d to %d is %v; expected 0 or more", i+1, j+1, w)
			}
			if d.Customers[i].Choices[j] = (pup.Choice{Site: j, Distance: w}); !full {
				d.Customers[j].Choices[i] = pup.Choice{Site: i, Distance: w}
			}
		}
	}
	return nil
}

// readDemands reads the demands of a vehicle routing file.
func (t *tsplib) readDemands(d *File) error {
	const section = "DEMAND_SECTION"
	if t.sections[section] == nil {
		return nil
	}
	rows, err := t.byNode(section, 1)
	for i, row := range rows {
		if d.Customers[i].Demand = row[0]; row[0] < 0 {
			return t.errorAt(section, "the demand of node %d is %v; expected 0 or more", i+1, row[0])
		}
	}
	d.HasDemands = true
	return err
}
