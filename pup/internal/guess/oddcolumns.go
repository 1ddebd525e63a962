package guess

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// doubtColumns points out a column whose cells are unlike the others', whatever its header says.
func (v *view) doubtColumns() {
	const leastColumns, edge = 3, 2
	f, noun := v.file, v.file.spec.Down().Other()
	list, others := v.IDs(noun), v.IDs(noun.Other())
	kept, lines := v.lines(noun)
	names := read.Pick(list.Names, kept)
	alike, shared := commonPattern(names), len(indices(names, others.Has)) > len(names)/2
	for k, name := range names {
		if v.keepsID(name) || v.isListed(noun, name) || alike != "" && pattern(name) == alike ||
			others.Has(name) && noun == site {
			continue
		}
		why := ""
		if len(present(lines[k])) == 0 && !v.hasValue(noun, kept[k]) {
			why = "it has no values"
		} else if len(lines) >= leastColumns && (k < edge || k >= len(lines)-edge) {
			why = oddness(lines, k, alike != "" || shared, k == 0 && v.Has(id) && f.profile(v.At[id]).counts())
		}
		if why != "" {
			v.warnf("%s: the column %q is read as a %s, but %s", list.Where(kept[k]), name, noun, why).
				Give("if it is something else", study.With("skip", name)).OrElse(study.With("keep", name))
		}
	}
}

func (v *view) hasValue(noun role, k int) bool {
	var row []read.Entry
	for i := range v.Customers.Names {
		if noun == customer && i != k {
			continue
		}
		if row = v.Row(i, 0, row); slices.ContainsFunc(row, func(e read.Entry) bool { return noun == customer || e.Site == k }) {
			return true
		}
	}
	return false
}

// oddness says how line k is unlike the others, or returns "". A remote site
// has large values too, so size counts only beside a second sign: a label that
// breaks the others' pattern, or distinct whole numbers right after an index.
func oddness(lines [][]float64, k int, oddLabel, afterIndex bool) string {
	const leastRows, sampleColumns, farApart = 4, 30, 4
	own := present(lines[k])
	var others, middles []float64
	for j, line := range lines[:min(len(lines), sampleColumns)] {
		if values := present(line); j != k && len(values) > 0 {
			others, middles = append(others, values...), append(middles, math.Abs(median(values)))
		}
	}
	if len(own) < leastRows || len(others) == 0 {
		return ""
	}
	isWhole := func(x float64) bool { return x == math.Trunc(x) }
	wholeShare := float64(len(indices(others, isWhole))) / float64(len(others))
	allWhole := len(indices(own, isWhole)) == len(own)
	size := math.Abs(median(own))
	outOfScale := size > farApart*slices.Max(middles) || farApart*size < slices.Min(middles)
	isIDs := afterIndex && allWhole && len(slices.Compact(slices.Sorted(slices.Values(own)))) == len(own)
	switch chance := math.Pow(wholeShare, float64(len(own))); {
	case allWhole && (chance < 1e-3 || chance < 0.05 && (oddLabel || outOfScale)):
		return "it alone holds only whole numbers"
	case outOfScale && (oddLabel || isIDs || size > 25*slices.Max(middles)):
		return "its numbers, such as " + strconv.FormatFloat(own[0], 'g', -1, 64) + ", are of another size than the rest"
	}
	return ""
}

// doubtMatrix points out two columns that are more like coordinates than like two
// sites: each stays within a narrow band, and the bands do not meet.
func (v *view) doubtMatrix() {
	const mostColumns, leastRows = 4, 3
	f := v.file
	if v.flags.Shape != "" || f.stated || len(v.kept(site)) > 3*mostColumns || f.spec.Down() == site {
		return
	}
	kept, lines := v.lines(site)
	for k := 0; k+1 < len(lines) && len(lines) <= mostColumns; k++ {
		a, b, first, second := present(lines[k]), present(lines[k+1]), v.Across[kept[k]], v.Across[kept[k+1]]
		if len(a) < leastRows || len(a) != len(b) || slices.Max(a) >= slices.Min(b) && slices.Max(b) >= slices.Min(a) {
			continue
		}
		isNarrow := func(x []float64) bool {
			width := slices.Max(x) - slices.Min(x)
			return width > 0 && width < math.Abs(median(x))/4
		}
		// Degrees have many decimals, and may lie either side of zero.
		isDegrees := func(x []float64) bool {
			const region, fine = 10, 0.002
			return slices.Max(x)-slices.Min(x) < region && math.Abs(median(x)) <= 180 &&
				len(indices(x, func(y float64) bool { return read.LastDigit(y) < fine })) > len(x)/2
		}
		isNumbered := pattern(f.Header[first]) != "" && !defaultHeader.MatchString(f.Header[first])
		degrees := isDegrees(a) && isDegrees(b) && len(a) > leastRows && (isNarrow(a) || isNarrow(b)) && (!isNumbered || min(slices.Min(a), slices.Min(b)) < 0)
		if !degrees && (!isNarrow(a) || !isNarrow(b) || isNumbered) {
			continue
		}
		doubt := v.warnf("%s is read as a matrix with the sites %s, but two of them look like coordinates", f.Name, readable.Abridged(read.Pick(v.Sites.Names, kept)))
		axes := func(x, y role) study.Flag {
			return study.With("columns", string(x)+"="+f.argument(first), string(y)+"="+f.argument(second))
		}
		if degrees {
			doubt.Give("if the latitude comes first", axes(latitude, longitude)).Give("if the longitude does", axes(longitude, latitude))
		} else {
			doubt.Give("if so", axes(east, north))
		}
		doubt.OrElse(study.With("shape", "matrix"))
		return
	}
	if differInSize(lines) {
		v.warnf("%s is read as a matrix, but its columns differ in size as the attributes in a list of customers do; "+
			"such a list needs coordinates", f.Name).OrElse(study.With("shape", "matrix"))
	}
}

// differInSize reports whether the lines come in three sizes, each many times the last. The larger ones must vary
// widely, as the distances to a remote site do not.
func differInSize(lines [][]float64) bool {
	const leastRows, times = 4, 3
	limit := 0.0
	for range 3 {
		next := math.Inf(1)
		for _, line := range lines {
			if x := present(line); len(x) >= leastRows && slices.Min(x) >= limit && slices.Max(x) > 1.5*slices.Min(x) {
				next = min(next, slices.Max(x))
			}
		}
		limit = times * next
	}
	return !math.IsInf(limit, 1)
}

// doubtMargins points out a first or last row that is all larger than the others, under a label that is unlike
// theirs, as a row of fixed costs under the symbol f_j is.
func (v *view) doubtMargins() {
	noun := v.file.spec.Down()
	kept, lines := v.lines(noun)
	names := read.Pick(v.IDs(noun).Names, kept)
	form := func(name string) [3]bool {
		first, _ := utf8.DecodeRuneInString(name)
		return [3]bool{unicode.IsLower(first), strings.ContainsAny(name, "_([{"), pattern(name) != ""}
	}
	for k := 0; k < len(names) && len(names) > 3; k += len(names) - 1 {
		own, others := present(lines[k]), present(slices.Concat(slices.Delete(slices.Clone(lines), k, k+1)...))
		if len(own) > 1 && len(others) > 0 && slices.Min(own) > slices.Max(others) && !v.keepsID(names[k]) &&
			!v.isListed(noun, names[k]) && len(indices(names, func(name string) bool {
			return form(name) == form(names[k])
		})) == 1 {
			v.warnf("%s: the row %q is read as a %s, but its label and its numbers are unlike the others",
				v.IDs(noun).Where(kept[k]), names[k], noun).Give("if it is something else", study.With("skip", names[k])).
				OrElse(study.With("keep", names[k]))
		}
	}
}

// defaultHeader is what R, pandas and spreadsheets call a column that has no name.
var defaultHeader = regexp.MustCompile(`^(?i)(v|x|var|col|column|field)?[ _.]?\d$`)

// present returns the values that are not NaN.
func present(line []float64) []float64 { return slices.DeleteFunc(slices.Clone(line), math.IsNaN) }
