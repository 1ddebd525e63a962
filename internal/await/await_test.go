package await

import (
	"context"
	"testing"
)

func TestResultWaitsOnlyWhileTheContextLasts(t *testing.T) {
	if got := Result(t.Context(), func() *int { return new(7) }); got == nil || *got != 7 {
		t.Errorf("got %v; want the work's 7", got)
	}
	ctx, cancel := context.WithCancel(t.Context())
	endless := func() *int {
		cancel()
		<-t.Context().Done()
		return new(7)
	}
	if got := Result(ctx, endless); got != nil {
		t.Errorf("got %v after the context had ended; want nil", *got)
	}
}
