package instfile

import (
	"fmt"
	"io"

	"github.com/pupgen/pupgen/pup"
)

// A Format is a kind of file that [Write] writes.
type Format string

// Plain is pupgen's own format.
const Plain Format = "plain"

// Write writes the instance.
func Write(w io.Writer, in *pup.Instance, format Format) error {
	if format != Plain {
		return fmt.Errorf("unknown format %q", format)
	}
	return writePlain(w, in)
}
