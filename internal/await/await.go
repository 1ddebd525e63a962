// Package await lets a caller obey its context during work that cannot be stopped.
package await

import "context"

// Result returns what the work returns, or nil if the context ends first. The work then goes on, unheeded.
func Result[T any](ctx context.Context, work func() *T) *T {
	done := make(chan *T, 1)
	go func() { done <- work() }()
	select {
	case result := <-done:
		return result
	case <-ctx.Done():
		return nil
	}
}
