package job

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/process"
)

// claimFile is there while a split runs, and names its process.
const claimFile = ".splitting"

// CheckFolder refuses a folder that a split may not write into. It may if the folder
// is new or empty, or holds only what a split that was killed has left.
func CheckFolder(dir string) error {
	switch _, err := os.ReadDir(dir); {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	}
	if _, err := readSealed(filepath.Join(dir, jobFile)); err == nil {
		return fmt.Errorf("%s is not empty; name a new folder, or go on with the job there by pupgen work", dir)
	}
	if process.StateOf(claimant(dir)) == process.Running {
		return errSplitting(dir)
	}
	if !holdsOnlySplit(dir) {
		return fmt.Errorf("%s is not empty; name a new folder", dir)
	}
	return nil
}

// claimant returns the name of the process that splits into the folder, or "".
func claimant(dir string) string {
	name, _ := os.ReadFile(filepath.Join(dir, claimFile))
	return string(name)
}

func errSplitting(dir string) error {
	id, _, _ := strings.Cut(claimant(dir), "@")
	return fmt.Errorf("a split is still writing %s, as process %s; wait for it to end, or name another folder", dir, id)
}

// whyNoJob says what to do about a folder that has no job file.
func whyNoJob(dir string) error {
	name := claimant(dir)
	switch state := process.StateOf(name); {
	case state == process.Running:
		return errSplitting(dir)
	case !holdsOnlySplit(dir):
		return fmt.Errorf("%s holds no job; pupgen split writes one into a new or empty folder", dir)
	case name == "":
		return fmt.Errorf("%s holds no job; pupgen split writes one", dir)
	case state == process.Ended:
		return fmt.Errorf("%s holds no job, as its split was killed; run the same pupgen split again", dir)
	}
	return fmt.Errorf("%s holds no job, as its split on another machine has not ended; if that was killed, run the same pupgen split again", dir)
}

// holdsOnlySplit reports whether all in the folder is what a split writes before the
// job file. It goes by each file's first bytes too, lest a user's file be removed.
func holdsOnlySplit(dir string) bool {
	const zstd = "\x28\xb5\x2f\xfd"
	starts := map[string]string{
		claimFile: "", instanceFile: zstd, forecastFile: zstd, scriptFile: scriptStart, path.Join(proofsFolder, topPiece): "",
	}
	root := os.DirFS(dir)
	return nil == fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		start, known := starts[name]
		if path.Dir(name) == partsFolder {
			start, known = magic, true
		}
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == "." || name == partsFolder || name == proofsFolder):
		case entry.Type().IsRegular() && (safefile.IsDraft(entry.Name()) || known && startsWith(root, name, start)):
		default:
			return fs.ErrExist
		}
		return nil
	})
}

func startsWith(root fs.FS, name, start string) bool {
	file, err := root.Open(name)
	if err != nil {
		return false
	}
	defer file.Close()
	first := make([]byte, len(start))
	_, err = io.ReadFull(file, first)
	return err == nil && string(first) == start
}

// claim makes the folder this process's, and empties it of an earlier split.
func (j *Job) claim() error {
	_, unclaimed := os.Lstat(j.path(claimFile))
	if err := cmp.Or(CheckFolder(j.dir), os.MkdirAll(j.dir, 0o777)); err != nil {
		return err
	}
	if unclaimed == nil {
		_ = os.Remove(j.path(claimFile)) // a failure shows in the next line
	}
	file, err := os.OpenFile(j.path(claimFile), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) { // of two splits at once, one ends here
		return errSplitting(j.dir)
	} else if err != nil {
		return err
	}
	_, err = file.WriteString(process.Name())
	return cmp.Or(err, file.Close(), j.clear())
}

// checkClaim fails if a later split has taken the folder, as one on another machine may.
func (j *Job) checkClaim() error {
	if claimant(j.dir) != process.Name() {
		return fmt.Errorf("another split has begun in %s meanwhile; give each its own folder", j.dir)
	}
	return nil
}

// clear removes what a split writes, but for its claim.
func (j *Job) clear() (err error) {
	for _, name := range []string{instanceFile, forecastFile, scriptFile, proofsFolder, partsFolder} {
		// Its folders hold only files. And os.RemoveAll fails under Wine 8.
		entries, _ := os.ReadDir(j.path(name))
		for _, entry := range entries {
			err = cmp.Or(err, os.Remove(j.path(name, entry.Name())))
		}
		if failure := os.Remove(j.path(name)); !errors.Is(failure, fs.ErrNotExist) {
			err = cmp.Or(err, failure)
		}
	}
	return err
}
