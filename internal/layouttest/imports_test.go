package layouttest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/pupgen/pupgen/"

var repository = os.DirFS("../..")

// stages lists the trees of packages in the order in which data flows through them.
// A package may import its own stage and those before it. The longest match counts.
var stages = []struct {
	name  string
	trees []string
}{
	{"plumbing", []string{"internal", "templates"}},
	{"problem", []string{"pup"}},
	{"study", []string{"pup/internal/study", "pup/internal/formula"}},
	{"reader", []string{"pup/internal/read", "pup/internal/numbered"}},
	{"guesser", []string{"pup/internal/guess", "pup/internal/sanity"}},
	{"instance file", []string{"pup/instfile"}},
	{"model", []string{"gen"}},
	{"solver", []string{"solve"}},
	{"verdict", []string{"verify", "sweep", "stress", "internal/fit"}},
	{"text", []string{"report", "bench"}},
	{"question", []string{"internal/ask", "."}},
	{"program", []string{"cmd", "examples"}},
	{"test helper", []string{"internal/testkit", "internal/layouttest", "internal/releasetest", "internal/solvertest"}},
}

// apart lists what must not be reached even through other packages, though the stages allow it.
var apart = []struct {
	trees, from []string
	why         string
}{
	{[]string{"pup", "gen", "solve", "verify", "sweep", "stress", "report", "bench", "internal/ask"},
		[]string{"internal/roads", "internal/fit"}, "only the program needs those"},
	{[]string{"verify/proof"}, []string{"solve", "gen"}, "a proof is checked without trusting any solver"},
	{[]string{"gen", "solve", "verify", "sweep", "stress", "report"}, []string{"pup/instfile", "pup/internal"}, "it works on an instance, wherever that came from"},
}

func TestImportsFollowTheData(t *testing.T) {
	for pkg, imports := range importGraph(t) {
		own := stageOf(pkg)
		if own < 0 {
			t.Errorf("%s belongs to no stage; add it to the list", pkg)
			continue
		}
		for _, imported := range imports {
			if other := stageOf(imported); other > own {
				t.Errorf("%s (%s) imports %s (%s), which comes later", pkg, stages[own].name, imported, stages[other].name)
			}
		}
	}
}

func TestPackagesThatStandApart(t *testing.T) {
	graph := importGraph(t)
	for _, rule := range apart {
		for pkg := range graph {
			if !within(pkg, rule.trees...) {
				continue
			}
			if chain := route(graph, pkg, rule.from, map[string]bool{}); chain != nil {
				t.Errorf("%s, but %s", strings.Join(chain, " imports "), rule.why)
			}
		}
	}
}

// A rule about a package that has moved would hold for nothing.
func TestRulesNameRealPackages(t *testing.T) {
	var trees []string
	for _, stage := range stages {
		trees = append(trees, stage.trees...)
	}
	for _, rule := range apart {
		trees = slices.Concat(trees, rule.trees, rule.from)
	}
	packages := slices.Collect(maps.Keys(importGraph(t)))
	for _, tree := range trees {
		if !slices.ContainsFunc(packages, func(pkg string) bool { return within(pkg, tree) }) {
			t.Errorf("there is no package in %s", tree)
		}
	}
}

func within(pkg string, trees ...string) bool {
	return slices.ContainsFunc(trees, func(tree string) bool { return strings.HasPrefix(pkg+"/", tree+"/") })
}

// stageOf returns -1 for a package in none.
func stageOf(pkg string) int {
	found, longest := -1, 0
	for k, stage := range stages {
		for _, tree := range stage.trees {
			if within(pkg, tree) && len(tree) > longest {
				found, longest = k, len(tree)
			}
		}
	}
	return found
}

// route returns a chain of imports from pkg into one of the trees, or nil.
func route(graph map[string][]string, pkg string, trees []string, seen map[string]bool) []string {
	if within(pkg, trees...) {
		return []string{pkg}
	}
	seen[pkg] = true
	for _, next := range graph[pkg] {
		if seen[next] {
			continue
		}
		if rest := route(graph, next, trees, seen); rest != nil {
			return append([]string{pkg}, rest...)
		}
	}
	return nil
}

// importGraph returns the module's packages that each of them imports, on any platform. Tests do not count.
func importGraph(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	for _, name := range filesEndingIn(t, ".go") {
		if strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, read(t, name), parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		imports := graph[path.Dir(name)]
		for _, spec := range file.Imports {
			full, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			if pkg, ok := strings.CutPrefix(full, module); ok && !slices.Contains(imports, pkg) {
				imports = append(imports, pkg)
			}
		}
		graph[path.Dir(name)] = imports
	}
	return graph
}

// filesEndingIn leaves out hidden folders, and what users keep in out.
func filesEndingIn(t *testing.T, suffix string) (names []string) {
	err := fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (name == "out" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case strings.HasSuffix(name, suffix):
			names = append(names, name)
		}
		return nil
	})
	if err != nil || len(names) == 0 {
		t.Fatalf("no files end in %s: %v", suffix, err)
	}
	return names
}

func read(t *testing.T, name string) string {
	text, err := fs.ReadFile(repository, name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}
