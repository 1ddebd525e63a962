package safefile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/pupgen/pupgen/internal/process"
)

// A draft is a file that is being written, in the folder of the one it is to replace.
//
// Where the system allows, it has no name until it is whole, and so goes with a killed
// process. Elsewhere it is .pupgen-PROCESS-RANDOM.tmp, and a later run removes it.
type draft struct {
	*os.File
	path    string
	unnamed bool
}

const draftPrefix, draftSuffix = ".pupgen-", ".tmp"

// IsDraft reports whether a file's name is that of an output that is not whole.
func IsDraft(name string) bool {
	return strings.HasPrefix(name, draftPrefix) && strings.HasSuffix(name, draftSuffix)
}

func draftPath(dir string) string {
	return dir + draftPrefix + process.Name() + "-" + rand.Text() + draftSuffix
}

// createBeside makes a named draft in the path's folder.
func createBeside(path string) (*os.File, error) {
	dir, _ := filepath.Split(path)
	return os.OpenFile(draftPath(dir), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func newDraft(path string) (*draft, error) {
	dir, _ := filepath.Split(path)
	if _, done := swept.LoadOrStore(dir, true); !done {
		sweep(dir)
	}
	if f := createUnnamed(dir + "."); f != nil {
		return &draft{f, draftPath(dir), true}, nil
	}
	f, err := createBeside(path)
	if err != nil {
		return nil, err
	}
	return &draft{File: f, path: f.Name()}, nil
}

// discard removes what is left of the draft, which after publish is nothing.
func (d *draft) discard() {
	_ = d.Close()
	_ = os.Remove(d.path)
}

// publish puts the draft at the path. If that fails, it keeps the work under another
// name, and the error gives that.
func (d *draft) publish(path string) error {
	if d.unnamed {
		if err := giveName(d.File, d.path); err != nil {
			return err
		}
	}
	if err := d.Close(); err != nil {
		return err
	}
	err := rename(d.path, path)
	if err == nil {
		return nil
	}
	cause := errors.Unwrap(err).Error() // without the draft's name
	if runtime.GOOS == "windows" {
		cause = "another program may have it open (" + strings.TrimSuffix(cause, ".") + ")"
	}
	kept := freeName(path)
	if rename(d.path, kept) != nil {
		return errors.New(cause)
	}
	return fmt.Errorf("%s; the new file is saved as %s", cause, kept)
}

// rename waits a little on Windows, where a virus scanner opens each new file.
func rename(from, to string) error {
	err := os.Rename(from, to)
	for wait := 10 * time.Millisecond; err != nil && runtime.GOOS == "windows" && wait < time.Second/2; wait *= 2 {
		time.Sleep(wait)
		err = os.Rename(from, to)
	}
	return err
}

// freeName returns the first that is not taken of model.new.lp, model.new2.lp and so on.
func freeName(path string) string {
	stem := path
	if strings.EqualFold(filepath.Ext(stem), ".gz") {
		stem = stem[:len(stem)-len(".gz")]
	}
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	name := stem + ".new" + path[len(stem):]
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprint(stem, ".new", n, path[len(stem):])
	}
}

// swept holds the folders that this process has swept.
var swept sync.Map

// abandoned is how long a draft must lie unchanged if nothing is known of its writer.
const abandoned = 7 * 24 * time.Hour

// sweep removes the drafts that killed runs have left in a folder.
func sweep(dir string) {
	entries, _ := os.ReadDir(dir + ".") // the write will tell what is wrong with the folder
	for _, entry := range entries {
		if IsDraft(entry.Name()) && isAbandoned(entry) {
			_ = os.Remove(dir + entry.Name()) // it may be another user's
		}
	}
}

func isAbandoned(draft fs.DirEntry) bool {
	writer, _, _ := strings.Cut(strings.TrimPrefix(draft.Name(), draftPrefix), "-")
	if state := process.StateOf(writer); state != process.Unknown {
		return state == process.Ended
	}
	info, err := draft.Info()
	return err == nil && time.Since(info.ModTime()) > abandoned
}
