package guess

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

var (
	yesWords = wordsOf(`yes y true t 1 x ja oui si sí sim wahr vrai`)
	noWords  = wordsOf(`no n false f 0 nein non não falsch faux`)

	// arcGIS is the meaning of its FacilityType.
	arcGIS = map[string]pup.Status{"0": pup.Free, "1": pup.Open, "2": pup.Rival, "3": pup.Free}
)

// answerOf returns a cell as yesWords and arcGIS spell it: 1 for "1.0".
func answerOf(text string) string {
	if x, ok := read.RoughNumber(sheet.Text(text)); ok {
		return read.Spell(x)
	}
	return strings.ToLower(text)
}

// meaningOfYes returns what yes and no mean under a header, and whether the header says so.
func meaningOfYes(header string) (yes, no pup.Status, said bool) {
	words := append(tokens(header), fold(header))
	if slices.Contains(words, "not") || slices.Contains(words, "non") {
		return pup.Free, pup.Free, false
	}
	for _, want := range []pup.Status{pup.Closed, pup.Rival, pup.Open} {
		if slices.ContainsFunc(words, func(word string) bool {
			status, _ := read.StatusOf(word)
			return status == want && word != "competitors" && word != "rivals" && word != "competition" // those may count them
		}) {
			return want, pup.Free, true
		}
	}
	switch {
	case wordsOf(`predefined preselected preexisting`).occursIn(header):
		return pup.Open, pup.Free, true
	case wordsOf(`available eligible allowed suitable feasible`).occursIn(header):
		return pup.Free, pup.Closed, false
	case wordsOf(`new proposed planned`).occursIn(header):
		return pup.Free, pup.Open, false
	case wordsOf(`candidate potential active enabled`).occursIn(header): // no may be open or shut
		return pup.Free, pup.Free, false
	}
	return pup.Open, pup.Free, false
}

// statusesIn returns what the cells mean that are no words for a status, and of how many it cannot tell.
func statusesIn(header string, cells []string) (meanings map[string]pup.Status, unknown int) {
	yes, no, _ := meaningOfYes(header)
	meanings = map[string]pup.Status{}
	for _, text := range cells {
		status, isCode := arcGIS[answerOf(text)]
		switch _, isWord := read.StatusOf(text); {
		case isWord:
		case isCode && fold(header) == "facilitytype":
			meanings[answerOf(text)] = status
		case yesWords[answerOf(text)] && yes != no:
			meanings[answerOf(text)] = yes
		case noWords[answerOf(text)] && yes != no:
			meanings[answerOf(text)] = no
		default:
			unknown++
		}
	}
	return meanings, unknown
}

// stateStatus states the column of statuses, and what its codes mean.
func (g *guesser) stateStatus(f *file) error {
	if f.stated && g.mapped[status] == "" {
		return nil
	}
	// ArcGIS has a Status too, which says whether it found a road.
	if k := slices.Index(f.Header, "FacilityType"); k >= 0 && !g.isMapped(status) && !g.skips(f.Header[k]) {
		cells := f.profile(k).texts
		if meanings, unknown := statusesIn(f.Header[k], cells); unknown == 0 && slices.ContainsFunc(cells, isCandidate) && (len(meanings) > 0 || !f.columns.has(status)) {
			f.columns[status] = []int{k}
		}
	}
	if err := g.stateRoles(f, status); err != nil || !f.columns.has(status) {
		return err
	}
	k := f.columns[status][0]
	meanings, _ := statusesIn(f.Header[k], slices.Collect(maps.Keys(f.cells(k)))) // the reader refuses the others
	f.spec.Statuses, f.spec.All = map[string]string{}, ""
	var told []string
	for _, text := range slices.Sorted(maps.Keys(meanings)) {
		f.spec.Statuses[strings.Clone(text)] = read.StatusWord(meanings[text])
		told = append(told, text+" as "+read.StatusWord(meanings[text]))
	}
	if _, _, said := meaningOfYes(f.Header[k]); len(told) > 0 && !said {
		g.notef("%s: the column %s is read as the status, with %s", f.Name, f.name(k), strings.Join(told, ", "))
	}
	return nil
}

func isCandidate(text string) bool { return answerOf(text) == "0" || fold(text) == "candidate" }

// doubtStatus points out an unused column that would force some sites.
func (g *guesser) doubtStatus(f *file) {
	if f.spec.Has(status) || f.spec.All != "" || g.isMapped(status) {
		return
	}
	for _, k := range g.unused(f) {
		name, cells := f.Header[k], f.profile(k).texts
		meanings, unknown := statusesIn(name, cells)
		_, _, said := meaningOfYes(name)
		_, hasZero := meanings["0"]
		forces := slices.ContainsFunc(cells, func(text string) bool {
			status, _ := read.StatusOf(text)
			return status != pup.Free || meanings[answerOf(text)] != pup.Free
		})
		isArcGIS := name == "FacilityType" || fold(name) == "facilitytype" && hasZero
		// Under such a header, one slip among the cells must not hide the others.
		slips := (said || isArcGIS) && unknown == 1 && len(cells) > 3 && (isArcGIS || len(f.profile(k).numbers) == 0 || f.profile(k).hasText())
		if (unknown == 0 || slips) && forces && (said || isArcGIS || len(meanings) == 0) {
			g.warnf("%s: the column %q is not used, so no site is forced open or shut", f.Name, name).Give("to force them", f.mapping(status, k)).OrElse(unmapping(status))
			return
		}
	}
}

var todayWords = wordsOf(`today existing current present bestand bestehend actuel actuels existentes`)

// stateAll gives all the sites of a file one status: because --open, --closed or
// --rivals names the file or, among several, because its name or --add says so.
func (g *guesser) stateAll() {
	s, lists, named := g.study, g.lists[site], false
	for status, ids := range map[pup.Status]*[]string{pup.Open: &s.Open, pup.Closed: &s.Closed, pup.Rival: &s.Rivals} {
		for _, f := range lists {
			isFile := func(id string) bool { return (id == f.Name || id == filepath.Base(f.Name)) && !g.isListed(site, id) }
			if slices.ContainsFunc(*ids, isFile) {
				*ids, named = slices.DeleteFunc(slices.Clone(*ids), isFile), named || status == pup.Open
				f.spec.All, f.spec.Statuses, g.namesFiles = read.StatusWord(status), nil, true
				delete(f.spec.Columns, study.Status)
			}
		}
	}
	if len(lists) < 2 || g.isMapped(status) {
		return
	}
	plain := slices.DeleteFunc(slices.Clone(lists), func(f *file) bool { return f.stated || f.spec.All != "" || f.spec.Has(status) })
	for _, f := range plain {
		if wordsOf(`rival rivals competitor competitors`).occursIn(f.stem()) {
			f.spec.All = read.StatusWord(pup.Rival)
		}
	}
	today := slices.IndexFunc(plain, func(f *file) bool { return f.spec.All == "" && todayWords.occursIn(f.stem()) })
	switch {
	case named || len(s.Open) > 0 || len(plain) == 0:
	case today >= 0 && s.Add != nil:
		plain[today].spec.All = "existing"
	case today >= 0:
		g.warnf("the sites in %s are read as candidates like the others, so the plan may close them", plain[today].Name).
			Give("if they must stay open", study.With("open", plain[today].Name)).OrElse(unmapping(status))
	case s.Add != nil && len(plain) == len(lists) && plain[0].spec.All == "":
		g.warnf("no site must be open, so --add opens %d in all", *s.Add).
			Give("if those are today's sites", study.With("open", plain[0].Name)).OrElse(unmapping(status))
	}
}
