package testkit

import (
	"testing"

	"github.com/pupgen/pupgen/internal/highs"
)

// HiGHS returns the library that the methods on HiGHS will find.
func HiGHS(t testing.TB) *highs.Library {
	t.Helper()
	lib, err := highs.Load("")
	if err != nil {
		Missing(t, "the HiGHS library")
	}
	return lib
}
