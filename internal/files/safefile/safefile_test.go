package safefile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOnlyAFinishedWriteReplacesTheOldFile(t *testing.T) {
	for outcome, want := range map[string]string{"finished": "new", "failed": "old", "interrupted": "old"} {
		dir := tempDir(t)
		path := filepath.Join(dir, "model.lp")
		if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
			t.Fatal(err)
		}
		ctx, interrupt := context.WithCancel(context.Background())
		err := new(Door).Write(ctx, path, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			switch outcome {
			case "failed":
				err = errors.New("out of ink")
			case "interrupted":
				interrupt()
			}
			return err
		})
		interrupt()
		got, _ := os.ReadFile(path)
		files, _ := os.ReadDir(dir)
		if string(got) != want || len(files) != 1 || (err == nil) != (want == "new") {
			t.Errorf("%s: got %q, %d files and the error %v", outcome, got, len(files), err)
		}
	}
}

func TestFullDiskIsAnErrorThatNamesThePath(t *testing.T) {
	const full = "/dev/full"
	if _, err := os.Stat(full); err != nil {
		t.Skip("UNTESTED: this system has no " + full)
	}
	err := new(Door).Write(context.Background(), full, func(w io.Writer) error {
		_, err := io.WriteString(w, "x")
		return err
	})
	if err == nil || !strings.Contains(err.Error(), full+": no space") {
		t.Errorf("got %v", err)
	}
}
