package releasetest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
)

// TestWheel installs the wheel as a user without Go would, outside the checkout.
func TestWheel(t *testing.T) {
	t.Parallel()
	work, home, tools := unpack(t, "amd64"), t.TempDir(), t.TempDir()
	wheel, bin := released(t, "*manylinux*x86_64.whl"), filepath.Join(home, "my env", "bin")
	output(t, exec.Command(testkit.Program(t, "python3"), "-m", "venv", filepath.Dir(bin)))
	install := func(args ...string) {
		output(t, exec.Command(filepath.Join(bin, "python"), append([]string{"-m", "pip", "install", "--no-compile"}, args...)...))
	}
	link := func(program string) {
		if err := os.Symlink(program, filepath.Join(tools, filepath.Base(program))); err != nil {
			t.Fatal(err)
		}
	}
	// The shell has no variables but these, and no programs but those linked or installed.
	shell := func(script string) string {
		cmd := exec.Command("/bin/sh", "-ec", script)
		cmd.Dir, cmd.Env = work, []string{"HOME=" + home, "PATH=" + tools, "bin=" + bin}
		return output(t, cmd)
	}
	const activate = `. "$bin/activate"; `

	install("--no-index", "--no-deps", wheel)
	link(testkit.Program(t, "cbc"))
	contains(t, "the version", shell(activate+"command -v go && exit 1; pupgen --version"), "pupgen version v"+version(t)+"\n")

	roundTrip := regexp.MustCompile("(?s)```sh\n(pupgen srm .*?)```").FindStringSubmatch(read(t, checkout, "README.md"))
	if roundTrip == nil {
		t.Fatal("the README has no round trip")
	}
	contains(t, "the round trip", shell(activate+roundTrip[1]), "optimal: the solution is valid, and no plan is cheaper", "149")

	install(wheel + "[highs]")
	const benders = "pupgen solve examples/inst.txt --method benders-as --json"
	link(filepath.Join(bin, "pupgen"))
	for _, script := range []string{activate + benders, `"$bin"/` + benders, benders} {
		contains(t, script, shell(script), `"status": "optimal"`, `"method": "benders-as"`)
	}

	const module = `python -c "import pupgen; print(pupgen.Problem(cost=[[3, 1]], p=1).solve())"`
	contains(t, "the module's output", shell(activate+module), "Plan(status='optimal', objective=1, bound=1, open=[1])")
}
