package solvertest

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/solvers"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

var update = flag.Bool("update", false, "rewrite the fixtures of verify/solution")

const fixtures = "../../verify/solution/testdata/"

var fixtureRuns = []struct {
	instance string
	model    func(*pup.Instance) *gen.Model
	stop     stop
	pool     bool
}{
	{fixtures + "small.txt", gen.Strong, atProof, true},
	{fixtures + "small.txt", gen.PDRM, atProof, false},
	{fixtures + "infeasible.txt", gen.SRM, atProof, true},
	{"../../examples/inst.txt", gen.SRM, atOnce, false},
}

// The runs behind the fixtures still give files that can be read.
func TestFixtures(t *testing.T) {
	eachSolver(t, all, func(t *testing.T, s solver) {
		var archive txtar.Archive
		for _, run := range fixtureRuns {
			in, _, err := instfile.ReadFile(run.instance, instfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			m := run.model(in)
			tr := s.prepare(t, setting{in: in, stop: run.stop, pool: run.pool}, m, s.formats[0])
			s.solve(t, tr)
			tr.verdicts(t)
			folder := fmt.Sprintf("%s-%s-%s/", strings.TrimSuffix(filepath.Base(run.instance), ".txt"), m.Name(), run.stop)
			archive.Files = append(archive.Files, tr.files(t, folder)...)
		}
		if *update {
			if err := os.WriteFile(fixtures+strings.ToLower(s.name)+".txtar", txtar.Format(&archive), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	})
}

// files returns what the solver wrote.
func (tr trial) files(t *testing.T, folder string) (files []txtar.File) {
	entries, err := os.ReadDir(tr.Dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if name := entry.Name(); name == solvers.LogName || strings.HasPrefix(name, "out.") {
			data, err := os.ReadFile(filepath.Join(tr.Dir, name))
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, txtar.File{Name: folder + name, Data: data})
		}
	}
	return files
}
