package columns

import "testing"

func TestAlign(t *testing.T) {
	got := Align("lrl", [][]string{{"site", "cost", "note"}, {"東京駅", "7"}, {"Cafe\u0301", "12345", "x"}})
	want := "site     cost  note\n" +
		"東京駅      7\n" +
		"Cafe\u0301    12345  x\n"
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
