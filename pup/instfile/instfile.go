// Package instfile reads and writes instance files, and studies.
//
// [Load] tells the format from the content: a study, pupgen's plain file, the PMPUP
// library's pair lists, OR-Library's cap and pmed files, TSPLIB, a table in CSV, TSV
// or xlsx, GeoJSON points, or a matrix from OSRM, Valhalla or Google. Any of them may
// be compressed with gzip, and text may be UTF-16. An error is one line that names
// the file, the line and the cause.
//
// Reading has two stages. A guesser turns files and options into a study, which
// states what each file and column is. A reader, which guesses nothing, turns the
// study into an instance. [Init] writes the study down, so that it need not be guessed again.
package instfile

import (
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/guess"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A Reading is an instance, and what the reader has to tell of its files.
type Reading struct {
	Instance *pup.Instance
	// Forecast is the instance before [Options.Scenarios] were drawn for it, or else the same.
	Forecast *pup.Instance

	// Understood says what the files were taken to mean. Show it to their owner.
	Understood Understood
	// Summary says in one sentence what was read: the shape and the counts.
	Summary string
	// Notes say what was assumed or skipped.
	Notes []string
	// Warnings say that the instance may not be the one that the files mean, why,
	// and which flag settles it. A clean file has none.
	Warnings []string

	// Files lists those that were read, and any others that a study names.
	Files []string
	// Options are those in force: with a study, they ask its question.
	Options Options
	// Asked has every option of that question that is stated, as [Options.Keys] names them.
	Asked map[string]any
	// ComputesCosts says that the user's own formula makes the costs, and takes none from a file.
	ComputesCosts bool
	// Today is the path of today's sites, if the options or a study name one.
	Today string
	// TodaySites are today's sites if the reading has needed them, as --close does, and otherwise nil.
	TodaySites pup.Plan
	// Existing are the sites that a table marks as open or, if none does, those that must be open.
	Existing pup.Plan
	// FarTrips holds today's trips that [Options.MaxDistance] rules out, by [pup.Instance.Original] customer.
	FarTrips map[int]float64
	// Groups holds each of those customers' group, if the option "by" names a column.
	Groups []string
	// With [Options.OwnColumns], these are the columns of the lists that have no role. Each has its header, and then
	// a cell for each of the instance's original customers, or for each site and rival.
	CustomerColumns, SiteColumns [][]string
	// EPSG is the code of the places' reference system, if they lie on a plane and their files name one.
	EPSG string
	// Unit is that of the distances, such as "km" or "min", CostUnit that of the costs,
	// and DemandName the header of the demands. Each is empty where the files do not say.
	Unit, CostUnit, DemandName string

	prose []string // stands for Understood where there are only notes
}

// Understood is a reading in a few lines, from which a wrong one is obvious.
type Understood struct {
	Customers string `json:"customers"` // how many, from where, and the first names
	Sites     string `json:"sites"`
	Cost      string `json:"cost"`     // with one cost worked out
	Choice    string `json:"choice"`   // how customers choose
	NotUsed   string `json:"not_used"` // the columns and rows; empty if all are used

	Rules string `json:"rules,omitempty"` // as they were typed
}

// Parts returns the label and the text of each part that is not empty.
func (u Understood) Parts() [][2]string {
	parts := [][2]string{{"customers", u.Customers}, {"sites", u.Sites}, {"cost", u.Cost}, {"choice", u.Choice},
		{"rules", u.Rules}, {"not used", u.NotUsed}}
	return slices.DeleteFunc(parts, func(part [2]string) bool { return part[1] == "" })
}

// Lines returns the parts, aligned behind their labels.
func (u Understood) Lines() (lines []string) {
	for _, part := range u.Parts() {
		lines = append(lines, fmt.Sprintf("%-10s %s", part[0], readable.Line(part[1])))
	}
	return lines
}

// Load reads the file or the study at path, or standard input if path is "-". Here
// and in the options, "book.xlsx#Costs" names one sheet of a workbook.
//
// For an instance of coordinates alone, path is the customers' file. It may be
// empty if opts.Customers names that file.
func Load(path string, opts Options) (*Reading, error) {
	l, err := newLoader(path, nil, opts)
	if err != nil {
		return nil, err
	}
	return l.read()
}

// ReadFile is [Load] with all that it has to tell in one list, warnings first.
func ReadFile(path string, opts Options) (in *pup.Instance, notes []string, err error) {
	return flatten(Load(path, opts))
}

// Read is [ReadFile] for a reader, which it calls name in messages.
func Read(r io.Reader, name string, opts Options) (in *pup.Instance, notes []string, err error) {
	l, err := newLoader(name, r, opts)
	if err != nil {
		return nil, nil, err
	}
	return flatten(l.read())
}

func flatten(r *Reading, err error) (*pup.Instance, []string, error) {
	if err != nil {
		return nil, nil, err
	}
	return r.Instance, slices.Concat(r.Warnings, r.Notes, r.prose), nil
}

// A loader holds the study between the two stages.
type loader struct {
	*guess.Result
	reader *read.Reader
	opts   Options
	files  []string
	told   read.Account // once it has read
}

// newLoader makes the study. Content, unless nil, stands for the file at path.
func newLoader(path string, content io.Reader, opts Options) (*loader, error) {
	flags, err := opts.flags(path, false)
	if err != nil {
		return nil, err
	}
	if path == "" && len(flags.Customers) > 0 {
		path, flags.Main = flags.Customers[0], flags.Customers[0]
	}
	l := &loader{reader: read.NewReader(), opts: opts}
	l.reader.KeepsOwnColumns = opts.OwnColumns
	path, _ = sheet.SplitTab(path)
	var file *read.File
	if l.files = []string{path}; content != nil {
		file, err = l.reader.Provide(path, content, numbered.RefuseForeign)
	} else {
		file, err = l.reader.Open(path, numbered.RefuseForeign)
	}
	if err != nil {
		return nil, err
	}
	var base *study.Study
	if study.IsStudy(file.Name, file.Text) {
		if base, err = study.Decode(file.Text, file.Name, filepath.Dir(path)); err != nil {
			return nil, err
		}
		flags, _ = opts.flags("", true) // they have passed already
		flags.CostsOnly = false         // a study states that
		l.addFiles(base)                // even those that flags replace
	}
	if l.Result, err = guess.Study(l.reader, flags, base); err != nil {
		return nil, err
	}
	if base != nil && reflect.DeepEqual(flags, guess.Flags{Question: flags.Question}) && !l.NamesFiles {
		// No flag speaks of the files, so of the guesser's work only the warnings count.
		base.Override(flags.Question)
		l.Study = base
	}
	l.addFiles(l.Study)
	return l, nil
}

func (l *loader) addFiles(s *study.Study) {
	paths := []string{s.Today}
	for _, t := range s.Tables() {
		paths = append(paths, t.File)
	}
	for _, path := range paths {
		if path != "" && !slices.Contains(l.files, path) {
			l.files = append(l.files, path)
		}
	}
}

func (l *loader) read() (*Reading, error) {
	fallback := read.Refuse
	if l.opts.AnyP {
		fallback = read.AnyNumber
	} else if l.opts.OptionalP {
		fallback = read.Fewest
	}
	r, err := l.reader.Read(l.Study, fallback, l.opts.ReadToday)
	if err != nil {
		return nil, err
	}
	in := r.Forecast
	l.told = r.Account
	summary := fmt.Sprintf("%s is read as %s for %d customers by %d sites, ", r.Name, r.Kind, in.NumOriginals(), in.NumSites())
	if in.HasScenarios() {
		summary += fmt.Sprintf("in %d scenario(s)", in.NumScenarios())
	} else {
		summary += fmt.Sprintf("with %d usable pairs", in.NumPairs())
	}
	reading := &Reading{Instance: r.Instance, Forecast: in, Summary: summary, Files: l.files, Options: l.opts.inForce(l.Study, r), Today: l.Study.Today,
		Understood: Understood{r.Customers, r.Sites, r.Cost, r.Choice, r.NotUsed, r.Rules}, TodaySites: r.Today,
		Existing: r.Existing, FarTrips: r.FarTrips, EPSG: r.System, Warnings: r.Warnings,
		Groups: r.Groups, CustomerColumns: r.CustomerColumns, SiteColumns: r.SiteColumns,
		ComputesCosts: r.ComputesCosts, Unit: r.Unit, CostUnit: r.CostUnit, DemandName: r.DemandName}
	if reading.Asked = l.Study.Stated(); r.Assumed != "" {
		reading.prose = []string{r.Assumed}
	}
	if slices.ContainsFunc(l.Study.Tables(), func(t *study.Table) bool { return !t.Format.IsNumbered() }) {
		// A table can be read in many ways, so its user should see which it was.
		reading.prose = slices.Concat(reading.prose, []string{summary}, reading.Understood.Lines())
	}
	for _, note := range slices.Concat(l.Notes, r.Notes) {
		if !slices.Contains(reading.Notes, note) {
			reading.Notes = append(reading.Notes, note)
		}
	}
	for _, doubt := range l.Doubts {
		reading.Warnings = append(reading.Warnings, doubt.Error())
	}
	return reading, nil
}
