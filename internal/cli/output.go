package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

// printLine prints a line of prose. Every argument becomes printable text, because it may come from anyone, so format
// must take each with %s. If the output is CSV or JSON, the line goes to standard error and leaves the table alone.
func (d *deskClient) printLine(format string, args ...any) {
	out := os.Stdout
	if d.format() != view.Text {
		out = os.Stderr
	}
	texts := make([]any, len(args))
	for i, arg := range args {
		texts[i] = view.Printable(fmt.Sprint(arg))
	}
	fmt.Fprintf(out, format+"\n", texts...)
}

// grouped writes an amount with commas between its thousands.
func grouped(amount api.Decimal) string { return view.Grouped(string(amount)) }

// format returns the value of --format, or text if the command has no such flag.
func (d *deskClient) format() view.Format {
	if d.cmd.Flag("format") == nil {
		return view.Text
	}
	return view.Format(d.flag("format"))
}

func (d *deskClient) printTable(t view.Table) error { return t.Write(os.Stdout, d.format()) }

// printTableInText prints a table among lines of prose. As text, it has blank lines around it, or is left out if it
// has no rows.
func (d *deskClient) printTableInText(t view.Table) error {
	if d.format() != view.Text {
		return d.printTable(t)
	}
	if len(t.Rows) == 0 {
		return nil
	}
	_, err := fmt.Printf("\n%s\n", t)
	return err
}

// printableError escapes the control characters in each line of an error, so that a terminal does not obey them.
func printableError(err error) error {
	lines := strings.Split(err.Error(), "\n")
	for i := range lines {
		lines[i] = view.Printable(lines[i])
	}
	return errors.New(strings.Join(lines, "\n"))
}
