package instfile_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

// A town is a small problem as its owner means it, and the dice that decide how it gets written.
type town struct {
	*rand.Rand
	homes, shops []string
	at           map[string]pup.Point
	far          [][]float64 // NaN without a route
	demands      []float64   // nil without
	choices      [][]int     // each home's favourite shops; nil without a survey
	messy        bool
	clutter      []string
	opts         instfile.Options
}

func pick[T any](r *town, items ...T) T { return items[r.IntN(len(items))] }

func newTown(seed uint64, located, messy bool) *town {
	r := &town{Rand: rand.New(rand.NewPCG(seed, 0)), at: map[string]pup.Point{}, messy: messy}
	m := 3 + r.IntN(4)
	r.homes = r.names(m+2+r.IntN(4), "h", 101, "Ashby Birchley Cedarton Dunmore Elmstead Foxhall Greyford Holloway Ivybridge Juniper Kingsley Larkhill")
	r.shops = r.names(m, "s", 11, "North Harbour Market Airport Quay Castle")
	scale := pick(r, 1.0, 10, 100)
	for _, name := range slices.Concat(r.homes, r.shops) {
		r.at[name] = pup.Point{X: float64(r.IntN(50000)) / 10, Y: float64(r.IntN(50000)) / 10}
	}
	for _, home := range r.homes {
		var row []float64
		for j, shop := range r.shops {
			x := math.Round((1+59*r.Float64())*scale) / scale
			if a, b := r.at[home], r.at[shop]; located {
				x = math.Hypot(a.X-b.X, a.Y-b.Y)
			} else if j > 0 && seed%3 == 0 && r.IntN(8) == 0 {
				x = math.NaN()
			}
			row = append(row, x)
		}
		r.far = append(r.far, row)
	}
	weighted, surveyed := r.IntN(2) == 0, r.IntN(3) == 0
	for range r.homes {
		if weighted {
			r.demands = append(r.demands, float64(2+r.IntN(900)))
		}
		if surveyed {
			r.choices = append(r.choices, r.Perm(m)[:1+r.IntN(2)])
		}
	}
	r.opts.P = 1 + r.IntN(2)
	return r
}

func (r *town) names(n int, prefix string, first int, words string) (names []string) {
	style := r.IntN(3)
	for k := range n {
		names = append(names, []string{prefix + strconv.Itoa(k+1), strconv.Itoa(first + k), strings.Fields(words)[k]}[style])
	}
	return names
}

func (r *town) optimum() float64 {
	p := pup.Problem{P: r.opts.P, Sites: make([]pup.Site, len(r.shops))}
	for i, row := range r.far {
		var c pup.Customer
		for j, x := range row {
			choice := pup.Choice{Site: j, Cost: x, Preference: x}
			if r.demands != nil {
				choice.Cost *= r.demands[i]
			}
			if r.choices != nil && slices.Contains(r.choices[i], j) {
				choice.Preference = float64(slices.Index(r.choices[i], j) - len(row))
			}
			if !math.IsNaN(x) {
				c.Choices = append(c.Choices, choice)
			}
		}
		p.Customers = append(p.Customers, c)
	}
	in, _ := pup.New(p)
	_, optimum := testkit.BruteForce(in)
	return optimum
}

// mess decides whether to add one kind of clutter.
func (r *town) mess(kind string) bool {
	if !r.messy || r.IntN(5) > 0 {
		return false
	}
	r.clutter = append(r.clutter, kind)
	return true
}

func number(x float64, missing string) string {
	if math.IsNaN(x) {
		return missing
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func (r *town) totalWord() string {
	return pick(r, "Total", "TOTAL", "Summe", "Gesamt", "合計", "Jumla", "Cyfanswm", "Tổng", "")
}

// sumOf adds the numbers among the cells as a spreadsheet shows them.
func sumOf(cells []string, mean bool) string {
	sum, count := 0.0, 0.0
	for _, cell := range cells {
		if x, err := strconv.ParseFloat(cell, 64); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
			sum, count = sum+x, count+1
		}
	}
	if mean {
		sum /= max(count, 1)
	}
	return number(math.Round(sum*1000)/1000, "")
}

func transposed(rows [][]string) [][]string {
	columns := make([][]string, len(rows[0]))
	for _, row := range rows {
		for k, cell := range row {
			columns[k] = append(columns[k], cell)
		}
	}
	return columns
}

func (r *town) withTotalRow(rows [][]string, mean bool) [][]string {
	total := []string{r.totalWord()}
	for _, column := range transposed(rows)[1:] {
		total = append(total, sumOf(column[1:], mean))
	}
	return append(rows, total)
}

func (r *town) withIndex(rows [][]string) [][]string {
	header, first := pick(r, "", "Unnamed: 0", "fid", "OBJECTID"), r.IntN(2)
	for k := range rows {
		rows[k] = slices.Insert(rows[k], 0, strconv.Itoa(first+k-1))
	}
	rows[0][0] = header
	return rows
}

func (r *town) save(name string, rows [][]string) string {
	if r.IntN(4) == 0 && rows[0][0] != "" && len(rows[0]) > 3 && !slices.Contains(r.clutter, "no header") {
		rows = slices.Insert(rows, 0, []string{"Saved in May"})
	}
	var text string
	for _, row := range rows {
		text += strings.Join(row, ",") + "\n"
	}
	text = pick(r, replacing(), replacing(), replacing(",", ";"), replacing("\n", "\r\n"), replacing(",", "|"))(text)
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		panic(err)
	}
	return name
}

// places lists homes or shops, with coordinates if they make the distances.
func (r *town) places(names []string, located bool, demands []float64) [][]string {
	rows := [][]string{{pick(r, "id", "name", "Place_ID")}}
	axes := pick(r, []string{"x", "y"}, []string{"Easting", "Northing"}, []string{"POINT_X", "POINT_Y"}, []string{"WKT"})
	if located {
		rows[0] = append(rows[0], axes...)
	}
	if demands != nil {
		if rows[0] = append(rows[0], "demand"); r.mess("weights by another name") {
			rows[0][len(rows[0])-1] = pick(r, "population", "Pop_2020", "households", "weight")
		}
	}
	for k, name := range names {
		row, p := []string{name}, r.at[name]
		if located && len(axes) == 1 {
			row = append(row, fmt.Sprintf("POINT (%v %v)", p.X, p.Y))
		} else if located {
			row = append(row, number(p.X, ""), number(p.Y, ""))
		}
		if demands != nil {
			row = append(row, number(demands[k], ""))
		}
		rows = append(rows, row)
	}
	if len(rows[0]) > 1 && r.mess("total of places") {
		rows = r.withTotalRow(rows, false)
	}
	if r.IntN(4) == 0 {
		rows = r.withIndex(rows)
	}
	return rows
}

func (r *town) asMatrix() [][]string {
	missing := pick(r, "", "NA", "-", "NULL", "inf")
	rows := [][]string{append([]string{"distance"}, r.shops...)}
	if r.demands == nil || r.mess("no word on the values") {
		rows[0][0] = pick(r, "", "customer", "id", "Village")
	}
	for i, home := range r.homes {
		row := []string{home}
		for _, x := range r.far[i] {
			row = append(row, number(x, missing))
		}
		rows = append(rows, row)
	}
	mean := r.IntN(3) == 0
	if r.mess("total row") {
		rows = r.withTotalRow(rows, mean)
	}
	if r.mess("total column") {
		rows = transposed(r.withTotalRow(transposed(rows), mean))
	}
	switch {
	case r.mess("attribute"):
		for k := range rows {
			rows[k] = append(rows[k], strconv.Itoa(2000+r.IntN(9000)))
		}
		rows[0][len(rows[0])-1] = pick(r, "population", "income", "zip code", "asukkaat")
	case r.mess("sites down the side"):
		rows[0][0] = pick(r, "site", "Facility", "store_id")
		rows = transposed(rows)
	case r.mess("no header"):
		rows = rows[1:]
	case r.mess("no ids"):
		rows = transposed(transposed(rows)[1:])
	case r.IntN(4) == 0:
		rows = r.withIndex(rows)
	}
	return rows
}

func (r *town) asPairs() [][]string {
	header := pick(r, "customer,site,distance", "from_id,to_id,travel_time", "from_id,to_id,travel_time_p50", "InputID,TargetID,Distance",
		"origin_id,destination_id,total_cost", "start_vid,end_vid,agg_cost", "OriginID,DestinationID,Total_Minutes")
	if r.mess("unknown headers") {
		header = pick(r, "Von,Nach,Zeit", "i,j,d", "home,shop,effort")
	}
	rows, missing := [][]string{strings.Split(header, ",")}, pick(r, "", "NA", "NaN", "NULL", "null", "inf", "no row")
	for i, home := range r.homes {
		for j, shop := range r.shops {
			if cell := number(r.far[i][j], missing); cell != "no row" {
				rows = append(rows, []string{home, shop, cell})
			}
		}
	}
	if r.IntN(2) == 0 {
		slices.SortStableFunc(rows[1:], func(a, b []string) int { return strings.Compare(a[1], b[1]) })
	}
	if missing != "no row" && r.mess("misspelt") {
		id := &rows[1+r.IntN(len(rows)-1)][r.IntN(2)]
		*id = pick(r, *id+"x", "0"+*id, (*id)[1:]+(*id)[:1]+"_", strings.ToUpper(*id)+".")
	}
	switch {
	case r.mess("total"):
		rows = append(rows, []string{r.totalWord(), "", sumOf(transposed(rows)[2][1:], false)})
	case r.mess("no header"):
		return rows[1:]
	case header != "customer,site,distance" && r.mess("from the sites"):
		for _, row := range rows[1:] {
			row[0], row[1] = row[1], row[0]
		}
		r.opts.Sites = r.save("shops", r.places(r.shops, false, nil))
	}
	if r.IntN(3) == 0 {
		rows = r.withIndex(rows)
	}
	return rows
}

func (r *town) asOSRM() string {
	var rows []string
	for _, row := range r.far {
		var cells []string
		for _, x := range row {
			cells = append(cells, number(x, "null"))
		}
		rows = append(rows, "["+strings.Join(cells, ",")+"]")
	}
	r.opts.Customers, r.opts.Sites = r.save("homes", r.places(r.homes, false, r.demands)), r.save("shops", r.places(r.shops, false, nil))
	if err := os.WriteFile("f", []byte(`{"code":"Ok","durations":[`+strings.Join(rows, ",")+`]}`), 0o600); err != nil {
		panic(err)
	}
	return "f"
}

func (r *town) asSurvey() [][]string {
	columns, list, matrix := [][]string{{"customer", "First choice", "Second choice"}}, [][]string{{"customer", "site", "rank"}}, [][]string{append([]string{""}, r.shops...)}
	for i, home := range r.homes {
		columns, matrix = append(columns, []string{home, "", ""}), append(matrix, append([]string{home}, make([]string, len(r.shops))...))
		for k, j := range r.choices[i] {
			columns[i+1][k+1], matrix[i+1][j+1] = r.shops[j], strconv.Itoa(k+1)
			list = append(list, []string{home, r.shops[j], strconv.Itoa(k + 1)})
		}
	}
	return pick(r, columns, list, matrix)
}

// write saves the town in a shape, and returns the instance's path.
func (r *town) write(shape string) (path string) {
	switch shape {
	case "places":
		r.opts.Sites = r.save("shops", r.places(r.shops, true, nil))
		path = r.save("f", r.places(r.homes, true, r.demands))
	case "OSRM":
		path = r.asOSRM()
	default:
		path = r.save("f", map[string]func() [][]string{"matrix": r.asMatrix, "pairs": r.asPairs}[shape]())
		if r.demands != nil {
			r.opts.Customers = r.save("homes", r.places(r.homes, false, r.demands))
		}
	}
	if r.choices != nil {
		r.opts.Preferences = r.save("survey", r.asSurvey())
	}
	return path
}

// However a problem is written, it is read right or the reader speaks up. And it
// speaks up only with cause: a clean file is read right in silence. Its advice
// holds, and its study gives the same instance.
func TestNeverAnotherAnswerInSilence(t *testing.T) {
	t.Chdir(t.TempDir())
	seeds := uint64(300)
	if more, err := strconv.ParseUint(os.Getenv("PUPGEN_SEEDS"), 10, 64); err == nil {
		seeds = more
	}
	outcomes := map[string]int{}
	for seed := range seeds {
		for _, shape := range []string{"matrix", "pairs", "places", "OSRM"} {
			r := newTown(seed, shape == "places", seed%4 > 0)
			path := r.write(shape)
			reading, err := instfile.Load(path, r.opts)
			outcome, said := "refused", any(err)
			outcomes["advice followed"] += checkAdvice(t, path, r.opts, reading, err)
			if err == nil {
				checkStudy(t, path, r.opts, reading)
				_, got := testkit.BruteForce(reading.Instance)
				outcome, said = "wrong", reading.Warnings
				if want := r.optimum(); got == want || math.Abs(got-want) < 1e-9*want {
					outcome = "right"
				}
				if len(reading.Warnings) > 0 {
					outcome += " with a warning"
				}
			}
			if outcomes[outcome]++; outcome == "wrong" || outcome != "right" && r.clutter == nil {
				text, _ := os.ReadFile("f")
				t.Errorf("seed %d, %s with %q: %s %v\n%s", seed, shape, r.clutter, outcome, said, text)
			}
		}
	}
	t.Log(outcomes)
}
