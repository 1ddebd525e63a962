package read

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// IDs numbers a file's customers, or its sites, in the order they first appear.
// Ids that only look alike are one, and keep the spelling that came first.
type IDs struct {
	Noun  study.Role
	File  string
	Names []string
	Lines []int // where each first appears; nil in a format without ids

	Anonymous bool // the table has no ids, so these are the numbers from 1

	index map[string]int // by every spelling that was met, and the canonical one
	files []string       // of each, if they come from several
}

func newIDs(noun study.Role, file string) *IDs {
	return &IDs{Noun: noun, File: file, index: map[string]int{}}
}

// counted returns ids for a table that has none.
func counted(noun study.Role, file string, n int) *IDs {
	list := &IDs{Noun: noun, File: file, Anonymous: true, index: make(map[string]int, n)}
	for k := range n {
		list.add(strconv.Itoa(k+1), 1)
	}
	return list
}

func (list *IDs) clone() *IDs {
	c := *list
	c.Names, c.Lines, c.index = slices.Clone(c.Names), slices.Clone(c.Lines), maps.Clone(c.index)
	return &c
}

// Find returns the index of an id, or [Absent].
func (list *IDs) Find(name string) int {
	if k, ok := list.index[name]; ok {
		return k
	}
	if canonical := textio.Canonical(name); canonical != name {
		return list.Find(canonical)
	}
	return Absent
}

// Has reports whether the id is there.
func (list *IDs) Has(name string) bool { return list.Find(name) != Absent }

// add returns the id's index, and whether the id is new.
func (list *IDs) add(name string, line int) (index int, isNew bool) {
	if k, ok := list.index[name]; ok {
		return k, false
	}
	name, index = strings.Clone(name), len(list.Names) // or it would keep the whole file in memory
	if canonical := textio.Canonical(name); canonical != name {
		if k, ok := list.index[canonical]; ok {
			list.index[name] = k
			return k, false
		}
		list.index[canonical] = index
	}
	list.index[name], list.Names, list.Lines = index, append(list.Names, name), append(list.Lines, line)
	return index, true
}

// list appends an id of a file that should list each once. Until [IDs.check],
// an id may be empty or repeated, as the labels of totals are.
func (list *IDs) list(name string, line int) {
	if _, isNew := list.add(name, line); !isNew {
		list.Names, list.Lines = append(list.Names, strings.Clone(name)), append(list.Lines, line)
	}
}

// renamed returns the same places under other ids.
func (list *IDs) renamed(names []string) *IDs {
	other := newIDs(list.Noun, list.File)
	for k, name := range names {
		other.list(name, list.Lines[k])
	}
	other.Anonymous = list.Anonymous
	return other
}

// check refuses an id that is empty or repeated.
func (list *IDs) check() error {
	for k, name := range list.Names {
		switch first := list.Find(name); {
		case name == "":
			return fmt.Errorf("%s: a %s has no id; give one, or delete its row or column", list.Where(k), list.Noun)
		case first == k:
		case list.Lines[first] == list.Lines[k]:
			return fmt.Errorf("%s: %s %q heads two columns; expected each %[2]s once", list.Where(k), list.Noun, name)
		default:
			return fmt.Errorf("%s: %s %q is listed in row %d already; expected each %[2]s once", list.Where(k), list.Noun, name, list.Lines[first])
		}
	}
	return nil
}

// Where returns the place at which id k first appears.
func (list *IDs) Where(k int) string {
	switch {
	case k >= len(list.Lines):
		return list.File
	case k < len(list.files):
		return fmt.Sprintf("%s:%d", list.files[k], list.Lines[k])
	}
	return fmt.Sprintf("%s:%d", list.File, list.Lines[k])
}

// A Mismatch is an id that one file has and another lacks.
type Mismatch struct {
	List, Other *IDs
	Index       int  // in List
	Unranked    bool // Other is a matrix of preferences
}

func (m *Mismatch) Error() string {
	return fmt.Sprintf("%s: %s %q is missing from %s", m.List.Where(m.Index), m.List.Noun, m.List.Names[m.Index], m.Other.File)
}

// findAllIn refuses an id that another file lacks.
func (list *IDs) findAllIn(other *IDs) error {
	if k := slices.IndexFunc(list.Names, func(name string) bool { return !other.Has(name) }); k >= 0 {
		return &Mismatch{List: list, Other: other, Index: k}
	}
	return nil
}

// OwnNumbers returns the indices that distinct ids name if they are the numbers
// from 1 to n in any order, and else nil.
func OwnNumbers(names []string) []int {
	order := make([]int, len(names))
	for k, name := range names {
		n, err := strconv.Atoi(name)
		if err != nil || name[0] < '1' || n > len(names) {
			return nil
		}
		order[k] = n - 1
	}
	return order
}
