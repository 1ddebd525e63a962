package veripb

import (
	"bufio"
	"context"
	"io"
)

// Every line of a translation may be the one at which the disk is full or the
// context ends. So those leave by a panic, which [Translate] turns into its error.
type aborted struct{ err error }

func abort(err error) {
	if err != nil {
		panic(aborted{err})
	}
}

// catch must be deferred.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case aborted:
		*err = r.err
	default:
		panic(r)
	}
}

// poll aborts once the context has ended. It is for long loops that write nothing.
func (m *model) poll() { abort(m.ctx.Err()) }

// newWriter returns a buffer that aborts if it cannot be emptied, or ctx has ended.
func newWriter(ctx context.Context, w io.Writer) *bufio.Writer {
	return bufio.NewWriterSize(writerFunc(func(p []byte) (int, error) {
		abort(ctx.Err())
		n, err := w.Write(p)
		abort(err)
		return n, nil
	}), 1<<16)
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }
