package study

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

// FuzzParse holds the values against those of the library's own decoder.
func FuzzParse(f *testing.F) {
	f.Add("pupgen = 1\nwithin = [1_0, 2.5, 0x1f] # c\n[[sites]]\na.b = 'x'\n[sites.statuses]\n\"1\" = " +
		"\"o\\n\"\n[[sites]]\n")
	f.Add("t = { a = true, b = [[], [{}]] }\n[pairs]\nd = 2020-01-02\n")
	f.Add("a = 1\na = 2\n")
	f.Add("a = [1,\n")
	f.Fuzz(func(t *testing.T, text string) {
		got, _, err := parse([]byte(text), "f")
		want := map[string]any{}
		if wantErr := toml.Unmarshal([]byte(text), &want); err == nil && wantErr == nil &&
			!reflect.DeepEqual(got, want) && !strings.Contains(text, "nan") {
			t.Errorf("got %v, want %v", got, want)
		} else if err != nil && wantErr == nil && !strings.Contains(err.Error(), "already exists") {
			t.Errorf("got the error %v, want %v", err, want) // a table that is named after one of its parts is refused
		}
	})
}
