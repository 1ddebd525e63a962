package job

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// A result is a stint on the nodes that another file has left: the part's own, or
// an earlier result.
type result struct {
	After string // that file's digest
	stint
}

// A history is one line of stints on a part, each taking up where the last left off.
type history struct {
	last   *stint   // nil at the start
	before *history // all but the last
	digest string   // of the last file
	left   []subtree.Node
	nodes  int64 // searched in all
}

func (h *history) done() bool { return len(h.left) == 0 }

// stints lists them in their order.
func (h *history) stints() []*stint {
	if h.last == nil {
		return nil
	}
	return append(h.before.stints(), h.last)
}

// readPart returns a history without any stint.
func (j *Job) readPart(k int) (*history, error) {
	var p part
	digest, err := j.read(j.partPath(k), &p)
	if err == nil && p.Part != k {
		err = fmt.Errorf("%s holds part %d", j.partPath(k), p.Part)
	}
	return &history{digest: digest, left: p.Nodes}, err
}

// follow returns the history of a part that has come furthest, and the faults of
// the files that it cannot use. Workers that ran at once have each written their
// own history. Only one counts, so no node is counted twice.
func (j *Job) follow(k int, start *history, thorough bool) (best *history, faults []error) {
	type file struct {
		result
		path, digest string
	}
	names, err := list(j.resultsPath(k))
	if err != nil {
		faults = append(faults, err)
	}
	after, read := map[string][]*file{}, map[string]*file{}
	var files []*file
	for _, name := range names {
		f := &file{path: filepath.Join(j.resultsPath(k), name)}
		if f.digest, err = j.read(f.path, &f.result); err != nil {
			faults = append(faults, err)
		} else if read[f.digest] == nil { // or else it is a copy
			read[f.digest], after[f.After], files = f, append(after[f.After], f), append(files, f)
		}
	}
	best = start
	for waiting := []*history{start}; len(waiting) > 0; waiting = waiting[1:] {
		h := waiting[0]
		if !best.done() && (h.done() || h.nodes >= best.nodes) {
			best = h
		}
		for _, f := range after[h.digest] {
			if next, err := j.extend(h, &f.stint, f.path, thorough); err != nil {
				faults = append(faults, err)
			} else {
				next.digest = f.digest
				waiting = append(waiting, next)
			}
		}
	}
	for _, f := range files {
		if f.After != start.digest && read[f.After] == nil {
			faults = append(faults, fmt.Errorf("%s is from another part, or goes on from a result that is lost", f.path))
		}
	}
	return best, faults
}

// extend adds a stint, if it accounts for every plan that the history has left.
func (j *Job) extend(h *history, s *stint, path string, thorough bool) (*history, error) {
	left, err := s.Outline.Leaves(h.left)
	if err == nil && j.Proof && s.Piece == nil {
		err = errors.New("it names no piece of the proof")
	}
	if err != nil {
		return nil, damaged(path, err.Error())
	}
	if j.Proof {
		if err := j.inspect(*s.Piece, thorough); err != nil {
			return nil, err
		}
	}
	return &history{last: s, before: h, left: left, nodes: h.nodes + s.Nodes}, nil
}
