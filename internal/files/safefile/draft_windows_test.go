package safefile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnOldFileThatIsOpenDoesNotCostTheNewOne(t *testing.T) {
	dir := tempDir(t)
	path, kept := filepath.Join(dir, "inst.proof"), filepath.Join(dir, "inst.new.proof")
	old, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer old.Close()
	err = new(Door).Write(t.Context(), path, func(w io.Writer) error {
		_, err := io.WriteString(w, "hours of work")
		return err
	})
	if err == nil || !strings.Contains(err.Error(), "another program") || !strings.HasSuffix(err.Error(), kept) {
		t.Errorf("got the error %v", err)
	}
	if got, _ := os.ReadFile(kept); string(got) != "hours of work" || len(names(dir)) != 2 {
		t.Errorf("got %q, and the files %q", got, names(dir))
	}
}
