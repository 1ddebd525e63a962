package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	entry "github.com/pupgen/pupgen"
)

// steadyJSON decodes an answer, less what differs between two searches for it.
func steadyJSON(t *testing.T, text []byte) (answer map[string]any) {
	t.Helper()
	if err := json.Unmarshal(text, &answer); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	for _, key := range []string{"seconds", "nodes", "searched", "bound", "gap", "parts", "parts_done", "parts_left"} {
		delete(answer, key)
	}
	return answer
}

func TestGoAndAJobAnswerAsSolveDoes(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../examples/clinics")); err != nil {
		t.Fatal(err)
	}
	printed := func(args ...string) []byte {
		out, err := pupgen(t, dir, args...).Output()
		if err != nil {
			t.Fatalf("%v: %v", args, err)
		}
		return out
	}
	study := filepath.Join(dir, "study.toml")
	printed("init", "villages.csv", "--sites", "clinics.csv", "--add", "2", "--within", "5,10", "-o", study)
	want := steadyJSON(t, printed("solve", study, "--json"))
	if want["today"] == nil || len(want["summary"].(map[string]any)["within"].([]any)) != 2 {
		t.Fatalf("the study lost --add or --within: %v", want)
	}

	answer, err := entry.Solve(t.Context(), entry.Request{Study: study})
	if err != nil {
		t.Fatal(err)
	}
	fromGo, _ := json.Marshal(answer)
	printed("split", study, "--parts", "2", "-o", "job")
	printed("work", "job")
	for name, text := range map[string][]byte{"Go": fromGo, "merge": printed("merge", "job", "--json")} {
		if got := steadyJSON(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives\n%v\nwant\n%v", name, got, want)
		}
	}
	if text := string(printed("merge", "job")); !strings.Contains(text, "from 12.3 to 8.1 km") {
		t.Errorf("merge has forgotten today or the unit:\n%s", text)
	}
}
