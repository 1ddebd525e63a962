// Package job spreads one search over many processes, through a folder.
//
//	job         the settings and the top of the tree; it is written last
//	instance    the instance, bit for bit
//	forecast    the one that its scenarios were drawn from, if any
//	slurm.sh    runs the parts as a job array
//	parts/K     the nodes of part K
//	results/K/  what became of them: a file for each stint
//	plans/      the best plans so far
//	proofs/     the pieces of the proof
//	logs/       what the array's tasks have printed
//
// A stint is the search that a worker does between two saves.
//
// A file appears by rename, whole, and never changes. So there are no locks, and
// whatever is read is true, however late it arrives.
package job

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
	"github.com/pupgen/pupgen/stress"
)

// The names in a folder.
const (
	jobFile       = "job"
	instanceFile  = "instance"
	forecastFile  = "forecast"
	scriptFile    = "slurm.sh"
	partsFolder   = "parts"
	resultsFolder = "results"
	plansFolder   = "plans"
	proofsFolder  = "proofs"
	logsFolder    = "logs"
)

// Settings are fixed when a job is split.
type Settings struct {
	Parts int
	Gap   float64
	Proof bool

	ask.Memo // what merge needs to answer as solve would

	// Fresh, if set, are the draws on which the plan is compared with the forecast's.
	Fresh *stress.Options `json:",omitempty"`
}

// A head is all that a worker needs of the job file.
type head struct {
	Settings
	Instance attachment
	Forecast *attachment `json:",omitempty"`
	Scale    *subtree.Scale
	Top      subtree.Node
	Plan     pup.Plan // the split's
}

// A Job is an open folder. It is for one goroutine.
type Job struct {
	head
	dir, id string

	in     *pup.Instance // read on first use
	board  *board
	intact map[attachment]bool
}

// Open reads the settings of the job in a folder.
func Open(dir string) (*Job, error) {
	j := &Job{dir: dir}
	seal, err := readSealed(j.path(jobFile), &j.head)
	switch info, statErr := os.Stat(dir); {
	case statErr != nil:
		return nil, statErr
	case !info.IsDir():
		return nil, fmt.Errorf("%s is not a folder; name one that pupgen split wrote", dir)
	case errors.Is(err, fs.ErrNotExist):
		return nil, whyNoJob(dir)
	case err != nil:
		return nil, err
	case j.Parts < 1 || j.Parts > MaxParts || j.Proof != (j.Scale != nil) || j.Fresh != nil && j.head.Forecast == nil:
		return nil, damaged(j.path(jobFile), "its settings make no sense")
	}
	j.id = seal.job
	return j, nil
}

// Files lists the files without which the job is lost.
func (j *Job) Files() []string {
	return []string{j.path(jobFile), j.path(instanceFile), j.path(forecastFile), j.path(scriptFile), j.path(proofsFolder, topPiece)}
}

// Script returns the path of the script for sbatch.
func (j *Job) Script() string { return j.path(scriptFile) }

func (j *Job) path(names ...string) string {
	return filepath.Join(append([]string{j.dir}, names...)...)
}

func (j *Job) partPath(part int) string { return j.path(partsFolder, strconv.Itoa(part)) }

func (j *Job) resultsPath(part int) string { return j.path(resultsFolder, strconv.Itoa(part)) }
