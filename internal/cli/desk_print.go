package cli

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

// say prints a line whose arguments may be anyone's text; the format takes each with %s.
// Beside CSV or JSON it goes to standard error, so that a program reads only the table.
func (d *desk) say(format string, args ...any) {
	out := d.cmd.OutOrStdout()
	if d.format() != view.Text {
		out = d.cmd.ErrOrStderr()
	}
	texts := make([]any, len(args))
	for i, arg := range args {
		texts[i] = view.Printable(fmt.Sprint(arg))
	}
	fmt.Fprintf(out, format+"\n", texts...)
}

func grouped(amount api.Decimal) string { return view.Grouped(string(amount)) }

func (d *desk) format() view.Format {
	if d.cmd.Flag("format") == nil {
		return view.Text
	}
	return view.Format(d.flag("format"))
}

func (d *desk) print(t view.Table) error { return t.Write(d.cmd.OutOrStdout(), d.format()) }

// printAmidText sets a table off from the lines around it, and leaves out an empty one unless a program is reading.
func (d *desk) printAmidText(t view.Table) error {
	if d.format() != view.Text {
		return d.print(t)
	} else if len(t.Rows) == 0 {
		return nil
	}
	_, err := fmt.Fprintf(d.cmd.OutOrStdout(), "\n%s\n", t)
	return err
}

// printableError keeps an error's lines, and keeps a terminal from obeying any of them.
func printableError(err error) error {
	if err == nil {
		return nil
	}
	lines := strings.Split(err.Error(), "\n")
	for i := range lines {
		lines[i] = view.Printable(lines[i])
	}
	return errors.New(strings.Join(lines, "\n"))
}

// The flags that a suggested command repeats: those that find the gateway, and those that say who calls.
var (
	gatewayFlags  = []string{"config", "url", "ca", "allow-plaintext"}
	identityFlags = []string{"token-file", "as"}
)

// commandLine writes a desk command for a shell, with those of some flags that were typed for this run.
func (d *desk) commandLine(flags []string, words ...string) string {
	for _, name := range flags {
		if flag := d.cmd.Flag(name); flag.Changed && flag.Annotations[notTyped] == nil {
			words = append(words, "--"+name+"="+d.flag(name))
		}
	}
	line := "riskgate desk"
	for _, word := range words {
		line += " " + shellWord(word)
	}
	return line
}

// ownCommandLine is commandLine for what the same operator runs next.
func (d *desk) ownCommandLine(words ...string) string {
	return d.commandLine(slices.Concat(gatewayFlags, identityFlags), words...)
}

var plainWord = regexp.MustCompile(`^[\w./:-][\w./:=,+@%-]*$`)

// shellWord quotes text so that a shell takes it as one word, and so that it is printable.
func shellWord(text string) string {
	switch {
	case plainWord.MatchString(text):
		return text
	case view.Printable(text) == text:
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	var escaped strings.Builder
	for _, b := range []byte(text) {
		fmt.Fprintf(&escaped, `\x%02x`, b)
	}
	return "$'" + escaped.String() + "'"
}
