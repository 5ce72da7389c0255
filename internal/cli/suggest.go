package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/web/view"
)

// The flags that a suggested command repeats: those that find the gateway, and those that identify the operator.
var (
	gatewayFlags  = []string{"config", "url", "ca", "allow-plaintext"}
	identityFlags = []string{"token-file", "as"}
)

// commandLine returns a desk command to suggest, quoted for a shell. It repeats each of the named flags that was typed
// for this run.
func (d *deskClient) commandLine(flags []string, words ...string) string {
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

// ownCommandLine is commandLine for a command that the same operator is to run.
func (d *deskClient) ownCommandLine(words ...string) string {
	return d.commandLine(slices.Concat(gatewayFlags, identityFlags), words...)
}

// plainWord matches text that needs no quotes in a shell.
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
