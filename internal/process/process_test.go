package process

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
)

func TestStates(t *testing.T) {
	child := exec.Command(os.Args[0], "-test.run=^$")
	if err := child.Run(); err != nil {
		t.Fatal(err)
	}
	ended := fmt.Sprint(child.Process.Pid, "@", machine())
	for name, want := range map[string]State{Name(): Running, ended: Ended, "1@elsewhere": Unknown, "": Unknown, "-1@" + machine(): Unknown} {
		if got := StateOf(name); got != want {
			t.Errorf("the state of %q is %d; want %d", name, got, want)
		}
	}
}
