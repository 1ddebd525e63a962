// Package shell makes up for the differences between users' shells: it quotes the
// words of a suggested command, and expands the wildcards that Windows leaves alone.
package shell

import (
	"os"
	"runtime"
	"strings"
	"unicode"
)

// Quote returns the word as the user must type it, for a message that suggests a
// command or a flag.
//
// On Windows it prefers double quotes, which cmd.exe and PowerShell both take. For
// the few words on which they differ, it goes by the variable PROMPT, which only
// cmd.exe sets.
func Quote(word string) string {
	switch {
	case runtime.GOOS != "windows", os.Getenv("MSYSTEM") != "": // the latter is Git Bash
		return QuotePOSIX(word)
	case os.Getenv("PROMPT") == "" && strings.ContainsAny(word, "\"%$`“”„"):
		return quotePowerShell(word)
	}
	return quoteCmd(word)
}

// QuotePOSIX returns the word as sh takes it, for a script that runs on any machine.
func QuotePOSIX(word string) string {
	if isBare(word, ",._-=/:+") {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// isBare reports whether the word has only letters, digits and the given marks. A
// leading = is special to zsh.
func isBare(word, marks string) bool {
	return word != "" && word[0] != '=' && !strings.ContainsFunc(word, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(marks, r)
	})
}

// quoteCmd serves two readers. The program splits the line into words, and takes \"
// for a quote. Before that, cmd.exe acts on what it sees outside quotes unless a ^
// stands before it, and knows nothing of \". It expands %NAME% even within quotes.
func quoteCmd(word string) string {
	if isBare(word, `._-=/\:`) {
		return word
	}
	var b strings.Builder
	backslashes := 0
	for _, r := range word {
		if r == '"' {
			b.WriteString(strings.Repeat(`\`, backslashes+1))
		}
		if backslashes++; r != '\\' {
			backslashes = 0
		}
		b.WriteRune(r)
	}
	quoted := `"` + b.String() + strings.Repeat(`\`, backslashes) + `"`
	if !strings.Contains(word, `"`) && strings.Count(word, "%") < 2 {
		return quoted
	}
	return hideFromCmd.Replace(quoted)
}

// hideFromCmd leaves cmd.exe no quotes to see, and so nothing to miscount.
var hideFromCmd = strings.NewReplacer(`"`, `^"`, "%", "^%", "^", "^^", "&", "^&", "|", "^|", "<", "^<", ">", "^>", "(", "^(", ")", "^)")

// quotePowerShell doubles all that PowerShell takes for a single quote.
func quotePowerShell(word string) string {
	return "'" + strings.NewReplacer("'", "''", "‘", "‘‘", "’", "’’", "‚", "‚‚", "‛", "‛‛").Replace(word) + "'"
}
