package instfile

import (
	"bufio"
	"fmt"
	"io"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/numbered"
)

func writePlain(w io.Writer, in *pup.Instance) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	fmt.Fprintf(out, "# customers sites p\n%d %d %d\n", in.NumCustomers(), in.NumSites(), in.P())
	fmt.Fprintln(out, `# cost: a row for each customer, a column for each site; "-" where the customer cannot use the site`)
	if err := writeMatrix(out, in, func(c *pup.Choice) float64 { return c.Cost }); err != nil {
		return err
	}
	fmt.Fprintln(out, "# preference: lower is preferred")
	if err := writeMatrix(out, in, func(c *pup.Choice) float64 { return c.Preference }); err != nil {
		return err
	}
	return out.Flush()
}

func writeMatrix(w io.Writer, in *pup.Instance, value func(*pup.Choice) float64) error {
	row := make([]*pup.Choice, in.NumSites())
	var line []byte
	for i := range in.NumCustomers() {
		clear(row)
		ranking := in.Ranking(i)
		for k, c := range ranking {
			row[c.Site] = &ranking[k]
		}
		line = line[:0]
		for _, c := range row {
			if c == nil {
				line = append(line, numbered.Unusable...)
			} else {
				line = textio.AppendNumber(line, value(c))
			}
			line = append(line, ' ')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
