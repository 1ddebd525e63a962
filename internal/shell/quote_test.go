package shell

import (
	"os/exec"
	"testing"
)

var awkward = []string{
	"plain.csv", "", "two words", "id=Store No.", "a,b", "O'Hare", `5" pipe`, `"a,b",c`, `say "a & b"`, "50%", "%PATH%",
	"$HOME", "a&b|c<d>e^f(g)", `C:\my data\`, `back\"slash`, "=ls", "~", "*", "Zürich",
}

func TestShReadsTheWordBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no sh")
	}
	for _, word := range awkward {
		got, err := exec.Command("sh", "-c", "printf '[%s]' "+QuotePOSIX(word)).Output()
		if err != nil || string(got) != "["+word+"]" {
			t.Errorf("sh reads %s as %s, %v", QuotePOSIX(word), got, err)
		}
	}
}

func TestWindowsSpellings(t *testing.T) {
	for word, want := range map[string]string{
		`job\parts`: `job\parts`, "id=Store No.": `"id=Store No."`, "a,b": `"a,b"`, "O'Hare & Co": `"O'Hare & Co"`,
		`C:\my data\`: `"C:\my data\\"`, "50%": `"50%"`, "%PATH%": `^"^%PATH^%^"`, `5" & up`: `^"5\^" ^& up^"`,
	} {
		if got := quoteCmd(word); got != want {
			t.Errorf("for cmd.exe, %s is %s; want %s", word, got, want)
		}
	}
	if got, want := quotePowerShell("O'Hare’s $5"), "'O''Hare’’s $5'"; got != want {
		t.Errorf("for PowerShell, got %s; want %s", got, want)
	}
}
