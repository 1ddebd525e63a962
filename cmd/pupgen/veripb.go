package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof"
)

// The files that --veripb writes.
const modelName, derivationName = "model.opb", "proof.pbp"

// openProof opens a proof. For --veripb it claims the outputs, and returns an
// io.Seeker, since the translation reads the proof again.
func openProof(c *cli.Context, path string) (io.ReadCloser, error) {
	dir := c.String("veripb")
	if dir == "" {
		return textio.Open(path)
	}
	if err := doorOf(c).ClaimIn(dir, modelName, derivationName); err != nil {
		return nil, err
	}
	file, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); path != "-" && err == nil && info.Mode().IsRegular() {
		return file, nil
	}
	kept, err := os.CreateTemp("", "pupgen-proof-")
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	_ = os.Remove(kept.Name()) // in case of Ctrl-C; Windows refuses, so Close tries again
	return &keptStream{io.TeeReader(file, kept), file, kept}, nil
}

// A keptStream copies what is read into a temporary file, to which Seek turns.
type keptStream struct {
	io.Reader
	stream io.Closer
	kept   *os.File
}

func (s *keptStream) Seek(offset int64, whence int) (int64, error) {
	s.Reader = s.kept
	return s.kept.Seek(offset, whence)
}

func (s *keptStream) Close() error {
	defer func() { _ = os.Remove(s.kept.Name()) }()
	return errors.Join(s.stream.Close(), s.kept.Close())
}

func translationText(t *ask.Translation) string {
	return fmt.Sprintf("\nFor a second opinion, run\n  veripb %s %s\nand look for the line\n  %s\n%s\n", readable.Line(t.Model), readable.Line(t.Proof), t.Verdict, t.Meaning)
}

// translate writes the files that --veripb asks for. It returns nil if it wrote none.
func translate(c *cli.Context, in *pup.Instance, file io.Reader, checked proof.Result) (*ask.Translation, error) {
	dir := c.String("veripb")
	if dir == "" {
		return nil, nil
	} else if !checked.Valid {
		note(c, "the proof does not hold, so nothing is written to %s", dir)
		return nil, nil
	}
	if _, err := file.(io.Seeker).Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	var t proof.Translation
	var failed error
	err := writeInFolder(c, dir, modelName, func(model io.Writer) error {
		failed = writeInFolder(c, dir, derivationName, func(derivation io.Writer) (err error) {
			t, err = proof.WriteVeriPB(c.Context, in, file, checked, model, derivation)
			return err
		})
		return failed
	})
	if err != nil {
		return nil, cmp.Or(failed, err)
	}
	return &ask.Translation{
		Model: filepath.Join(dir, modelName), Proof: filepath.Join(dir, derivationName),
		Verdict: t.Verdict, Meaning: t.Meaning,
	}, nil
}
