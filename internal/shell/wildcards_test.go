package shell

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestWildcardsMatchAsOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	files := fstest.MapFS{}
	for name := range strings.FieldsSeq("a.txt many/b.txt many/A.TXT many/.c.txt many/d.csv more/e.txt set[1]/f[2].txt") {
		files[name] = &fstest.MapFile{}
	}
	if err := os.CopyFS(".", files); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]string{
		"*.txt": "a.txt", "many/*.txt": "many/A.TXT many/b.txt", "m*/?.txt": "many/A.TXT many/b.txt more/e.txt", "*/e.txt": "more/e.txt",
		"set[1]/f[*": "set[1]/f[2].txt", "many/.*": "many/.c.txt", "many/*.lp": "", "none/*": "", "m*/": "", "a.txt": "", "-": "", "": "",
	} {
		if got := filepath.ToSlash(strings.Join(matches(pattern), " ")); got != want {
			t.Errorf("%s matches %q; want %q", pattern, got, want)
		}
	}
}
