// Package safefile writes a file whole or not at all, and never over an input.
package safefile

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const bufferSize = 1 << 16

// Ext returns the extension that tells a path's format: in lower case, and
// without the .gz that [Door.Write] takes care of.
func Ext(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// probe returns what would keep the place from being written, and changes nothing.
func (p place) probe() error {
	const ownerWrites = 0o200
	switch {
	case p.fd != none:
		_, release, err := borrow(p.fd)
		if err != nil {
			return err
		}
		if release(); onlyReads(p.fd) {
			return errors.New("it is open only for reading")
		}
		return nil
	case p.info == nil:
		if _, err := os.Stat(p.name); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if err := probeBeside(p.path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return fmt.Errorf("there is no folder %s; make it first", filepath.Dir(p.path))
	case p.info.IsDir():
		return errors.New("it is a folder; name a file")
	case !p.info.Mode().IsRegular():
		return nil // opening a pipe would send its reader away
	case p.info.Mode()&ownerWrites == 0: // root could write it all the same
		return errors.New("the file is read-only; make it writable, or name another")
	}
	// A rename asks only for the right to change the folder, so ask for the file's too.
	f, err := os.OpenFile(p.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if err := f.Close(); err != nil || p.appends {
		return err
	}
	return probeBeside(p.path)
}

// probeFolder returns what would keep a missing folder and its parents from being made.
func probeFolder(dir string) error {
	for {
		err := probeBeside(dir)
		if !errors.Is(err, fs.ErrNotExist) || filepath.Dir(dir) == dir {
			return err
		}
		dir = filepath.Dir(dir)
	}
}

func probeBeside(path string) error {
	f, err := createBeside(path)
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

func (p place) write(ctx context.Context, fill func(io.Writer) error) error {
	encoded := func(w io.Writer) error { return encode(ctx, w, strings.EqualFold(filepath.Ext(p.name), ".gz"), fill) }
	flags := os.O_WRONLY
	switch {
	case p.fd != none:
		f, release, err := borrow(p.fd)
		if err != nil {
			return err
		}
		defer release()
		return encoded(f)
	case p.appends:
		flags |= os.O_APPEND
	case p.info == nil || p.info.Mode().IsRegular():
		return p.replace(ctx, encoded)
	}
	f, err := os.OpenFile(p.name, flags, 0)
	if err != nil {
		return err
	}
	return fillAndClose(f, encoded)
}

func (p place) replace(ctx context.Context, fill func(io.Writer) error) error {
	d, err := newDraft(p.path)
	if err != nil {
		return err
	}
	defer d.discard()
	if p.info != nil {
		_ = d.Chmod(p.info.Mode().Perm()) // some file systems have no permissions to keep
	}
	if err := fill(d.File); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return d.publish(p.path)
}

func fillAndClose(f *os.File, fill func(io.Writer) error) error {
	if err := fill(f); err != nil {
		_ = f.Close() // the first error is the cause
		return err
	}
	return f.Close()
}

// stream hands fill a buffered writer on w, whose writes fail once ctx ends.
func stream(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(Until(ctx, w), bufferSize)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

func encode(ctx context.Context, w io.Writer, compress bool, fill func(io.Writer) error) error {
	if !compress {
		return stream(ctx, w, fill)
	}
	return stream(ctx, w, func(w io.Writer) error {
		zipped := gzip.NewWriter(w)
		if err := stream(ctx, zipped, fill); err != nil {
			return err
		}
		return zipped.Close()
	})
}

// Until returns a writer on w whose writes fail once ctx ends.
func Until(ctx context.Context, w io.Writer) io.Writer { return stoppable{ctx, w} }

type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(p)
}
