package guess

import (
	"slices"
	"strings"
	"unicode"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/read"
)

// A vocabulary holds words as fold spells them. Words are evidence beside the
// cells, which speak every language.
type vocabulary map[string]bool

func setOf(items ...string) map[string]bool {
	set := make(map[string]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

func fold(text string) string { return read.Fold(text) }

func wordsOf(list string) vocabulary { return setOf(strings.Fields(list)...) }

// names reports whether the whole label is one of the words.
func (v vocabulary) names(label string) bool { return v[fold(label)] }

// occursIn reports whether the label, or a word within it, is one of the words.
func (v vocabulary) occursIn(label string) bool {
	return v.names(label) || slices.ContainsFunc(tokens(label), func(token string) bool { return v[token] })
}

var (
	customerWords = wordsOf(`customer customers client clients demand home homes household households origin origins from source
		user users resident residents patient patients pupil pupils student students respondent incident village tract zone kunde kunden cliente
		clientes clienti klant klanten klient demanda`)
	siteWords = wordsOf(`site sites facility facilities store stores shop shops depot depots warehouse warehouses candidate candidates
		clinic clinics hospital hospitals school schools plant plants hub hubs branch station stations dc standort standorte lager
		facilidade facilidades instalación instalacion instalação almacén armazém depósito deposito entrepôt dépôt magazzino filiale vestiging`)
	// supplyWords name those sites that are hardly anyone's customers.
	supplyWords = wordsOf(`warehouse warehouses depot depots plant plants factory factories supplier suppliers vendor provider hub hubs dc`)
	idWords     = wordsOf(`id ids name names code key no nr num number ref label index idx fid oid gid uid objectid geoid zip zipcode postcode
		fips plz nom nombre nome naam`)
	// rowWords name a column that merely counts rows.
	rowWords = wordsOf(`index idx level0 row rowid rownumber fid ogcfid oid objectid gid`)

	weightWords = wordsOf(`weight weights wt population pop totpop totalpop demand demands households hh residents inhabitants people persons
		headcount count volume quantity qty patients pupils students orders visits visitors calls trips users clients tonnage
		einwohner bevölkerung bedarf nachfrage gewicht menge habitants demande poids población poblacion habitantes demanda peso
		população popolazione abitanti domanda inwoners bevolking befolkning ludność население 人口`)
	// attributeWords label a row or column that describes places, and is none.
	attributeWords = wordsOf(`capacity capacities fixedcost openingcost rent area income density year notes note remarks remark comment comments
		lon lng long longitude lat latitude easting northing elevation altitude shapelength shapeleng shapearea geometry wkt kapazität`)
	preferenceWords = wordsOf(`pref prefs preference preferences rank ranks ranking priority choice order rang wunsch wahl`)
	// ratingWords name preferences of which more is better.
	ratingWords = wordsOf(`rating ratings utility utilities score scores stars attractiveness satisfaction`)

	// sumWords leave little doubt, whatever the cells say.
	sumWords = wordsOf(`total totals grandtotal subtotal sum sums average avg summe gesamt gesamtsumme gesamtergebnis insgesamt zwischensumme
		totale totaal totalt totaux totalgénéral totalgeneral totales somme suma razem celkem összesen yhteensä toplam ialt итого всего
		σύνολο 合計 合计 总计 總計 小計 합계 المجموع`)
	// summaryWords are names of places too, so the cells must agree.
	summaryWords = wordsOf(`all overall mean min minimum max maximum nearest best summa soma ergebnis mittelwert durchschnitt
		moyenne media média promedio gemiddelde среднее 平均`)
)

// tokens splits "Total_TravelTime2" into total, travel, time and 2.
func tokens(label string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range textio.Canonical(label) {
		if unicode.IsUpper(r) && unicode.IsLower(previous) || unicode.IsDigit(r) != unicode.IsDigit(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// namesIDs reports whether a header is like "Store_ID" or "zip code".
func namesIDs(header string) bool {
	words := tokens(header)
	return len(words) > 0 && (idWords.names(header) || idWords[words[len(words)-1]] || words[0] == "id")
}

// namesWeights reports whether a header is like "population" or "POP2020".
func namesWeights(header string) bool {
	words := tokens(header)
	other := func(word string) bool {
		return !weightWords[word] && !unicode.IsDigit([]rune(word)[0]) && !weightModifiers[word]
	}
	return weightWords.names(header) || weightWords.occursIn(header) && !slices.ContainsFunc(words, other)
}

var weightModifiers = wordsOf(`total tot n no nr num number of est estimate estimated annual yearly monthly weekly daily per year day
	mean avg sum customer resident size kg t`)

// mentionsWeights is wider than namesWeights, and takes "heat_weight" too. That is
// enough to ask about a column, but not to leave out a site named "Pop Up".
func mentionsWeights(header string) bool {
	return namesWeights(header) || plainWeightWords.occursIn(header) && !derivedWords.occursIn(header) && !rateWords.occursIn(header)
}

var (
	plainWeightWords = wordsOf(`weight weights demand demands population pop households residents inhabitants einwohner bedarf nachfrage
		habitants demande población poblacion habitantes demanda população popolazione abitanti domanda inwoners`)
	// derivedWords show that a column is about a quantity, and is not that quantity.
	derivedWords = wordsOf(`id ids code name type class category group level rank ranking index flag unit note notes source date
		ratio share pct percent percentage factor used usage utilisation utilization remaining spare error moe x y lat lon lng latitude longitude`)
	rateWords = wordsOf(`density dens growth change chg rate capita sqkm sqmi km ha median age point`)
	// statisticWords head the columns of a summary, such as QGIS's distance matrix can be.
	statisticWords = wordsOf(`mean median stddev std stdev sd min max minimum maximum count sum variance average avg`)
)

// pattern returns a label with its numbers blanked, as "s#" for "s12", or "" if it has none.
func pattern(label string) string {
	var blanked []rune
	if !strings.ContainsFunc(label, unicode.IsDigit) {
		return ""
	}
	for _, r := range label {
		if !unicode.IsDigit(r) {
			blanked = append(blanked, r)
		} else if len(blanked) == 0 || blanked[len(blanked)-1] != '#' {
			blanked = append(blanked, '#')
		}
	}
	return string(blanked)
}

// commonPattern returns the pattern that most of the labels have, or "".
func commonPattern(labels []string) string {
	const sample = 200
	labels = labels[:min(len(labels), sample)]
	counts := map[string]int{}
	for _, label := range labels {
		p := pattern(label)
		if counts[p]++; counts[p] > max(1, len(labels)/2) {
			return p
		}
	}
	return ""
}
