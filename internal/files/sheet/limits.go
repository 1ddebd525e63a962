package sheet

import "fmt"

// CheckRows refuses a table that has too many rows for the format, beside its header.
// [Write] finds that out only as it gets there, so call this before the work.
func CheckRows(format Format, rows int) error {
	if format == XLSX && rows >= maxRows {
		return fmt.Errorf("xlsx cannot hold more than %d rows, and this table has %d or more; write CSV instead", maxRows, rows+1)
	}
	return nil
}
