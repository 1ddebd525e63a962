package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestReleasedFiles opens the files that earlier releases wrote. Each script in
// testdata/released finds the folders of those files in its working folder.
func TestReleasedFiles(t *testing.T) {
	params := scriptParams("testdata/released")
	setup := params.Setup
	params.Setup = func(env *testscript.Env) error {
		if err := os.CopyFS(env.WorkDir, os.DirFS(params.Dir)); err != nil {
			return err
		}
		return setup(env)
	}
	testscript.Run(t, params)
}

// TestReleasedCaller builds a Go program that was written against a release, and compares what it prints.
func TestReleasedCaller(t *testing.T) {
	t.Parallel()
	want, err := os.ReadFile("testdata/released/caller1/want.txt")
	if err != nil {
		t.Fatal(err)
	}
	got, err := exec.Command("go", "run", "./testdata/released/caller1", t.TempDir()).CombinedOutput()
	if err != nil || !strings.HasSuffix(string(got), string(want)) { // go may first say what it downloads
		t.Errorf("%v; it prints\n%s\nbut with the release it printed\n%s", err, got, want)
	}
}
