package shell

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Expand replaces each name that has * or ? by the files that match it, on Windows,
// where no shell does so. A name that matches nothing stays, for its reader to refuse.
func Expand(names []string) []string {
	if runtime.GOOS != "windows" {
		return names
	}
	var files []string
	for _, name := range names {
		if found := matches(name); found != nil {
			files = append(files, found...)
		} else {
			files = append(files, name)
		}
	}
	return files
}

// matches returns the files that the pattern names, in order. Unlike [filepath.Glob]
// it follows Windows, where case does not count and brackets are plain text. As in a
// POSIX shell, a wildcard does not match a leading dot: such a file may be half written.
func matches(pattern string) (found []string) {
	if !strings.ContainsAny(pattern[len(filepath.VolumeName(pattern)):], "*?") {
		return nil
	}
	dir, last := filepath.Split(pattern)
	dirs := matches(filepath.Clean(dir))
	if dirs == nil {
		dirs = []string{dir}
	}
	last = strings.ReplaceAll(strings.ToLower(last), "[", "[[]")
	for _, dir := range dirs {
		entries, _ := os.ReadDir(filepath.Clean(dir)) // what is no folder has no matches
		for _, entry := range entries {
			name := entry.Name()
			if ok, _ := filepath.Match(last, strings.ToLower(name)); ok && (name[0] != '.' || last[0] == '.') {
				found = append(found, filepath.Join(dir, name))
			}
		}
	}
	return found
}
