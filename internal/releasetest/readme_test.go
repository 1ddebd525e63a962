package releasetest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
)

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	comment    = regexp.MustCompile(`\s+# .*`)
)

// followReadme runs the README's commands for pupgen in an unpacked archive, through
// a shell. A reader would bring CBC.
func followReadme(t *testing.T, dir string, shell func(line string) string) {
	printed := ""
	for _, block := range shellBlock.FindAllStringSubmatch(read(t, dir, "README.md"), -1) {
		for line := range strings.Lines(strings.ReplaceAll(block[1], "\\\n", "")) {
			line = strings.TrimSpace(comment.ReplaceAllString(line, ""))
			line = strings.ReplaceAll(line, "go run ./cmd/pupgen", "pupgen")
			switch words := strings.Fields(line); {
			case strings.HasPrefix(line, "pupgen "):
				printed += shell(line)
			case strings.HasPrefix(line, "cbc "):
				cbc := exec.Command(testkit.Program(t, "cbc"), words[1:]...)
				cbc.Dir = dir
				output(t, cbc)
			}
		}
	}
	contains(t, "what the README's commands print", printed, "the solution is valid", "The proof holds")
}

func TestReadmeInTheArchive(t *testing.T) {
	t.Parallel()
	dir := unpack(t, "amd64")
	followReadme(t, dir, func(line string) string {
		sh := exec.Command("sh", "-c", line)
		sh.Dir, sh.Env = dir, append(os.Environ(), "PATH="+dir)
		return output(t, sh)
	})
}

func write(t *testing.T, text string, elem ...string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(elem...), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}
