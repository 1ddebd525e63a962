package textio_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/pupgen/pupgen/internal/files/textio"
)

func TestNumbersHaveTheBitsOfStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	texts := []string{"", ".", "5.", ".5", "1.2.3", "007", "999999999999999", ".00000000000001", "9007199254740993", "1:2", "1/2"}
	for range 100_000 {
		digits := fmt.Sprintf("%019d", r.Int64())[:1+r.IntN(17)]
		point := r.IntN(len(digits) + 1)
		texts = append(texts, digits, digits[:point]+"."+digits[point:])
	}
	for _, text := range texts {
		want, err := strconv.ParseFloat(text, 64)
		if got, ok := textio.Number(text); got != want || ok != (err == nil) {
			t.Fatalf("%q: got %v, %v; want %v, %v", text, got, ok, want, err)
		}
	}
}
