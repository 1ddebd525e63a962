package main

// A guide is what a command's help shows first.
type guide struct {
	command  string
	usual    string   // the flags that most runs need
	examples []string // in this file's order, they run on the files in examples and its folders
}

const introduction = `pupgen models, solves and certifies the p-median problem with user preferences: an operator
opens P sites, each customer goes to the open site they like best, and the operator pays.

  pupgen srm inst.txt -o model.lp
  cbc model.lp -solve -solu model.sol
  pupgen verify inst.txt model.sol
`

const closing = `
pupgen COMMAND --help gives examples and flags, and pupgen --version the release.
Flags go before or after file names, "-" is standard input, and .gz files are read and written.
Exit code: 0 for done or proven, 1 for refuted or infeasible, 2 for bad input, 3 for undecided.
`

const modelFlags = "output p format start start-format"

// tasks groups the commands as the help lists them.
var tasks = []struct {
	title  string
	guides []guide
}{
	{"Write a model for your solver, and certify its answer", []guide{
		{"srm", modelFlags, []string{"pupgen srm inst.txt -o model.lp"}},
		{"pdrm", modelFlags, []string{"pupgen pdrm inst.txt -p 2 -o model.mps"}},
		{"strong", modelFlags, []string{"pupgen strong inst.txt -o model.lp", "pupgen strong inst.txt -o model.lp --start start.txt --start-format cbc"}},
		{"verify", "p log method time-limit proof json", []string{"pupgen verify inst.txt cbc.sol"}},
	}},
	{"Solve it here, and prove it", []guide{
		{"solve", "p add rule customers sites time-limit output assignments proof json", []string{
			"pupgen solve inst.txt -o plan.sol --proof inst.proof",
			"pupgen solve --customers villages.csv --sites towns.csv -p 4 --assignments who.csv"}},
		{"check", "p veripb json", []string{"pupgen check inst.txt inst.proof"}},
	}},
	{"Plan from spreadsheets", []guide{
		{"init", "output customers sites p add cost choose-by", []string{"pupgen init villages.csv --sites clinics.csv --add 2 -o study.toml"}},
		{"report", "output title p add customers sites within time-limit", []string{
			`pupgen report study.toml --title "Two more clinics" -o plan.html`,
			"pupgen report inst.txt cbc.sol -o verdict.html"}},
		{"sweep", "p add close customers sites plot time-limit json",
			[]string{"pupgen sweep inst.txt -p 2..5 --plot costs.svg", "pupgen sweep study.toml --add 0..4"}},
		{"stress", "error draws plot json", []string{"pupgen stress inst.txt plan.sol --error 0.2"}},
	}},
	{"Start from a map and a survey", []guide{
		{"roads", "customers sites output travel max-minutes", []string{
			"pupgen roads town.osm.pbf --customers homes.csv --sites shops.csv --travel bike -o rides.csv"}},
		{"fit", "term visits customers sites output json", []string{
			`pupgen fit rides.csv visits.csv --sites shops.csv --term distance --term "log(site.floor_area)"`}},
	}},
	{"Spread a search over a cluster, or stop it and go on", []guide{
		{"split", "parts output p proof", []string{"pupgen split inst.txt --parts 4 -o job"}},
		{"work", "part time-limit threads", []string{"pupgen work job", "pupgen work job --part 3 --time-limit 4h"}},
		{"merge", "output assignments proof json", []string{"pupgen merge job -o plan.sol"}},
	}},
	{"Run experiments", []guide{
		{"random", "size p family seed output", []string{"pupgen random --size 200x150 -p 10 --seed 7 -o drawn.txt"}},
		{"convert", "output format p", []string{"pupgen convert inst.txt -o pairs.csv"}},
		{"bench", "size p seed method time-limit output known", []string{
			"pupgen bench inst.txt drawn.txt -o times",
			"pupgen bench --size 100x50,200x50 -p 5,10 --seed 1..3 -o drawn-times"}},
	}},
	{"Set up", []guide{
		{"completion", "", []string{"pupgen completion bash"}},
	}},
}

func guideTo(command string) (guide, bool) {
	for _, task := range tasks {
		for _, g := range task.guides {
			if g.command == command {
				return g, true
			}
		}
	}
	return guide{}, false
}

// These are headings of the help. All but the first are groups of [instfile.Declarations].
const (
	searchCategory   = "Search"
	todayCategory    = "Today and other plans"
	instanceCategory = "Instance"
	partsCategory    = "Opening costs, capacities and reach"
)

// categories has the headings in the order of the help.
var categories = []string{
	searchCategory, todayCategory, instanceCategory, partsCategory,
	"Uncertain preferences", "Tables (CSV, TSV, xlsx, GeoJSON)", "Settling what a warning asks",
}
