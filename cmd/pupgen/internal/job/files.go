package job

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pupgen/pupgen/internal/files/safefile"
)

// A sealed file is the line "pupgen job VERSION ID DIGEST", and then lines of
// JSON. The digest is the SHA-256 of the job's id and those lines.
//
// Version 2 adds side rules and a logit to the instance. Any other job keeps version 1, so that an older pupgen can
// work on it.
const (
	magic                       = "pupgen job "
	firstVersion, latestVersion = "1", "2"
)

type seal struct{ job, digest string }

func digestOf(id string, body []byte) string {
	h := sha256.New()
	h.Write([]byte(id))
	h.Write(body)
	return fmt.Sprintf("%x", h.Sum(nil))
}

// publish makes a file appear whole or not at all. No signal stops it.
func publish(path string, fill func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return new(safefile.Door).Write(context.Background(), path, fill)
}

func (j *Job) writeSealed(path string, values ...any) error {
	var body bytes.Buffer
	for _, value := range values {
		if err := json.NewEncoder(&body).Encode(value); err != nil {
			return err
		}
	}
	version := firstVersion
	if j.in != nil {
		if logit, _ := j.in.Logit(); logit != nil || j.in.SideRules() != nil {
			version = latestVersion
		}
	}
	return publish(path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s%s %s %s\n%s", magic, version, j.id, digestOf(j.id, body.Bytes()), body.Bytes())
		return err
	})
}

// readSealed fills the values from the file's first lines of JSON.
func readSealed(path string, values ...any) (s seal, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return s, unreadable(path, err)
	}
	first, body, _ := bytes.Cut(data, []byte("\n"))
	rest, sealed := strings.CutPrefix(string(first), magic)
	words := strings.Fields(rest)
	switch {
	case sealed && len(words) > 1 && words[0] != firstVersion && words[0] != latestVersion:
		return s, fmt.Errorf("%s has the format %.20q, but this pupgen reads up to format %s; "+
			"use the pupgen that split the job", path, words[0], latestVersion)
	case !sealed || len(words) != 3:
		return s, damaged(path, "it lacks its first line")
	case words[2] != digestOf(words[1], body):
		return s, damaged(path, "its checksum is wrong")
	}
	lines := json.NewDecoder(bytes.NewReader(body))
	for _, value := range values {
		if err := lines.Decode(value); err != nil {
			return s, damaged(path, err.Error())
		}
	}
	return seal{words[1], words[2]}, nil
}

// read is readSealed for a file that must belong to the job.
func (j *Job) read(path string, values ...any) (digest string, err error) {
	s, err := readSealed(path, values...)
	if err == nil && s.job != j.id {
		err = fmt.Errorf("%s is from another job", path)
	}
	return s.digest, err
}

func damaged(path, why string) error { return fmt.Errorf("%s is damaged: %s", path, why) }

type missing string

func (m missing) Error() string { return string(m) + " is missing" }
func (m missing) Unwrap() error { return fs.ErrNotExist }

func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return missing(path)
	}
	return err
}

// list returns the names in a folder, less the files that are still being written.
func list(dir string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// An attachment is a large binary file, for which a sealed one vouches.
type attachment struct {
	Name   string // below the job's folder, with slashes
	Size   int64
	Digest string
}

// attach writes an attachment.
func (j *Job) attach(name string, fill func(io.Writer) error) (attachment, error) {
	h, size := sha256.New(), new(counter)
	err := publish(j.path(name), func(w io.Writer) error { return fill(io.MultiWriter(w, h, size)) })
	a := attachment{name, int64(*size), fmt.Sprintf("%x", h.Sum(nil))}
	if err == nil {
		j.trust(a)
	}
	return a, err
}

type counter int64

func (c *counter) Write(p []byte) (int, error) {
	*c += counter(len(p))
	return len(p), nil
}

func (j *Job) trust(a attachment) {
	if j.intact == nil {
		j.intact = map[attachment]bool{}
	}
	j.intact[a] = true
}

// inspect tests an attachment's size, and if thorough its content too.
func (j *Job) inspect(a attachment, thorough bool) error {
	if !filepath.IsLocal(a.Name) {
		return fmt.Errorf("the file %q is not in %s", a.Name, j.dir)
	}
	switch info, err := os.Stat(j.path(a.Name)); {
	case err != nil:
		return unreadable(j.path(a.Name), err)
	case info.Size() != a.Size:
		return damaged(j.path(a.Name), fmt.Sprintf("it has %d bytes, not %d", info.Size(), a.Size))
	case thorough && !j.intact[a]:
		return j.copy(io.Discard, a)
	}
	return nil
}

// copy fails, in the end, if the attachment is not what it was.
func (j *Job) copy(to io.Writer, a attachment) error {
	file, err := os.Open(j.path(a.Name))
	if err != nil {
		return unreadable(j.path(a.Name), err)
	}
	defer file.Close()
	h := sha256.New()
	if _, err := io.Copy(io.MultiWriter(to, h), file); err != nil {
		return err
	}
	if fmt.Sprintf("%x", h.Sum(nil)) != a.Digest {
		return damaged(file.Name(), "its checksum is wrong")
	}
	j.trust(a)
	return nil
}
