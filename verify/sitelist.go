package verify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/solution"
)

// ReadSites returns the open sites of a solution file, which need not be a feasible plan. It also takes any
// table or workbook that has a column of the sites' ids, whatever its heading.
func ReadSites(path string, in *pup.Instance) (pup.Plan, error) {
	path, tab := sheet.SplitTab(path)
	file, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	name := textio.Name(path)
	text, err := textio.ReadAll(file, name, nil)
	if err != nil {
		return nil, err
	}
	s, err := solution.Read(strings.NewReader(text), name, in)
	if err != nil {
		if sites, tableErr := sitesInTables(text, name, tab, in); sites != nil || tableErr != nil {
			return sites, tableErr
		} else if textio.IsZip(text) {
			err = fmt.Errorf("%s: found no column with the ids of sites, such as %s", name, readable.ID(in.Site(0).ID))
		}
		return nil, err
	}
	sites, err := OpenSites(in, s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return sites, nil
}

// sitesInTables returns nothing if no column of any sheet is mostly ids.
func sitesInTables(text, name, tab string, in *pup.Instance) (sites pup.Plan, err error) {
	sheets, err := sheet.Open(text, name)
	index, foundIn := map[string]int{}, ""
	for j := range in.NumSites() + in.NumRivals() {
		index[textio.Canonical(in.Site(j).ID)] = j
	}
	for _, s := range sheets {
		if tab != "" && !strings.EqualFold(s.Tab, tab) || tab == "" && s.Hidden {
			continue
		}
		t := siteList{Sheet: s, in: in, index: index}
		for row, err := range s.Rows {
			if err != nil || len(t.rows) > len(index)+titleRows {
				t.rows = nil
				break
			}
			t.rows = append(t.rows, sheet.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
		}
		switch found, err := t.sites(); {
		case err != nil:
			return nil, err
		case found != nil && sites != nil:
			return nil, fmt.Errorf("%s: the sheets %q and %q both list sites; name one, as in %q", name, foundIn, s.Tab,
				s.Name)
		case found != nil:
			sites, foundIn = found, s.Tab
		}
	}
	return sites, err
}

const titleRows = 10 // at most, with the header

// A siteList is a sheet that may have a column of the ids of sites.
type siteList struct {
	*sheet.Sheet
	in    *pup.Instance
	index map[string]int
	rows  []sheet.Row
}

// known returns the site in each row's column k, or -1.
func (t siteList) known(k int) (sites []int, hits int) {
	for _, row := range t.rows {
		j, ok := t.index[textio.Canonical(row.At(k).Text)]
		if hits++; !ok || slices.Contains(sites, j) {
			j, hits = -1, hits-1
		}
		sites = append(sites, j)
	}
	return sites, hits
}

func (t siteList) sites() (plan pup.Plan, err error) {
	width, column, most := 0, 0, 0
	for _, row := range t.rows {
		width = max(width, len(row.Cells))
	}
	for k := range width {
		if _, hits := t.known(k); hits > most {
			column, most = k, hits
		}
	}
	sites, _ := t.known(column)
	first := slices.IndexFunc(sites, func(j int) bool { return j >= 0 })
	if first < 0 || first > titleRows || 2*most <= len(sites)-first || first == 0 && t.Tab == "" {
		return nil, nil
	}
	for k := column + 1; k < width; k++ {
		if other, hits := t.known(k); hits == most && !slices.Equal(other, sites) {
			return nil, t.Errorf(t.rows[first].Line, "columns %d and %d may both hold the ids of sites; remove one", column+1,
				k+1)
		}
	}
	if err := t.checkHeader(first, column); err != nil {
		return nil, err
	}
	open, err := t.statuses(first, column, width)
	for n := first; n < len(sites) && err == nil; n++ {
		switch id := t.rows[n].At(column).Text; {
		case sites[n] < 0 && id != "":
			err = t.Errorf(t.rows[n].Line, "found %s; expected the id of one of the instance's %d sites, and each once",
				textio.Quote(id), t.in.NumSites())
		case sites[n] >= 0 && sites[n] < t.in.NumSites() && (open == nil || open[n-first]):
			plan = append(plan, sites[n])
		}
	}
	return slices.Sorted(slices.Values(plan)), err
}

// checkHeader refuses rows above the first id that may be sites too, with a misspelt id.
func (t siteList) checkHeader(first, column int) error {
	ids := t.in.SiteIDs(t.in.SitesThatAre(pup.Free, pup.Open, pup.Closed))
	for n, row := range t.rows[:first] {
		text := row.At(column).Text
		near := slices.IndexFunc(ids, func(id string) bool {
			edits := smetrics.WagnerFischer(strings.ToLower(text), strings.ToLower(id), 1, 1, 1)
			return edits <= 2 && edits < min(len(id), len(text))
		})
		if near >= 0 {
			return t.Errorf(row.Line, "found %s, which is a header or a misspelt id; did you mean %s?", textio.Quote(text),
				readable.ID(ids[near]))
		}
		isSlip := len(text) == 1 || n == first-1 && strings.ContainsAny(text, "0123456789")
		// A title is narrower than the header below it. Over a single column, it is told by an empty line
		// below it, or by a heading that is a known word.
		isBelowHeader := n > 0 && text != "" && len(t.rows[n-1].Cells) >= len(row.Cells) &&
			(len(row.Cells) > 1 || t.rows[n-1].Line == row.Line-1 &&
				!t.isKnownHeading(text, t.rows[first].At(column).Text))
		if isSlip || isBelowHeader {
			return t.Errorf(row.Line, "found %s; expected a header, or the id of one of the instance's %d sites",
				textio.Quote(text), t.in.NumSites())
		}
	}
	return nil
}

// isKnownHeading reports whether a solution file could have the text above the id.
func (t siteList) isKnownHeading(text, id string) bool {
	_, err := solution.Read(strings.NewReader(text+"\n"+id+"\n"), t.Name, t.in)
	return err == nil
}

var (
	statusWords = map[string]bool{"open": true, "existing": true, "required": true, "closed": false, "candidate": false,
		"excluded": false, "rival": false, "": false}
	answerWords = map[string]bool{"1": true, "yes": true, "true": true, "x": true, "0": false, "no": false,
		"false": false, "": false}
)

// statuses returns which rows are open, if a column says so in words. Otherwise all rows count as open, so it
// refuses a column that may say the contrary.
func (t siteList) statuses(first, ids, width int) (open []bool, err error) {
	for k := range width {
		if k == ids {
			continue
		}
		var words []string
		for _, row := range t.rows[first:] {
			words = append(words, strings.ToLower(row.At(k).Text))
		}
		says, unknown := lookUp(words, statusWords)
		if unknown < 0 && slices.Contains(says, true) {
			return says, nil
		}
		err = cmp.Or(err, t.checkIsNoStatus(first, k, words, unknown))
	}
	return nil, err
}

// lookUp returns what each word says, and the index of the first that has no meaning, or -1.
func lookUp(words []string, meanings map[string]bool) (says []bool, unknown int) {
	for n, word := range words {
		yes, ok := meanings[word]
		if !ok {
			return nil, n
		}
		says = append(says, yes)
	}
	return says, -1
}

// checkIsNoStatus refuses column k if it seems to tell open sites from others, by its heading or some of its words.
// The word at the index unknown, unless that is -1, is the first that is no status.
func (t siteList) checkIsNoStatus(first, k int, words []string, unknown int) error {
	has := func(word string) bool { return slices.Contains(words, word) }
	answers, _ := lookUp(words, answerWords)
	isYesAndNo := slices.Contains(answers, true) && slices.Contains(answers, false) ||
		(has("yes") || has("true")) && (has("no") || has("false"))
	if isYesAndNo || unknown < 0 && has("closed") {
		return t.Errorf(t.rows[first].Line, "column %d may say which sites are open; if so, write open and closed "+
			"there, or else remove it", k+1)
	}
	heading := ""
	if first > 0 {
		heading = strings.ToLower(t.rows[first-1].At(k).Text)
	}
	isHeaded := strings.Contains(heading, "status") || heading == "open"
	varies := slices.ContainsFunc(words, func(word string) bool { return word != words[0] })
	hasStatus := slices.ContainsFunc(words, func(word string) bool {
		_, ok := statusWords[word]
		return ok && word != ""
	})
	if unknown >= 0 && (hasStatus || isHeaded && varies) {
		row := t.rows[first+unknown]
		return t.Errorf(row.Line, "found %s in column %d, which may say which sites are open; expected open or "+
			"closed there, or no such column", textio.Quote(row.At(k).Text), k+1)
	}
	return nil
}
