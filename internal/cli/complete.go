package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// completeFlags sets up the shell's completion of cmd's flags. It offers folders or files if the flag's help names its
// value DIR or FILE, a fixed list for the flags below, and otherwise nothing.
func completeFlags(cmd *cobra.Command) {
	choices := map[string][]string{
		"format":       {"table", "csv", "json"},
		"log-level":    {"debug", "info", "warn", "error"},
		"role":         {"viewer", "officer", "administrator", "feed", "member"},
		"decision":     {"accepted", "rejected"},
		"decimal-mark": {"comma", "point"},
		"date-order":   {"dmy", "mdy"},
	}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		directive := cobra.ShellCompDirectiveNoFileComp
		switch kind, _ := pflag.UnquoteUsage(f); kind {
		case "DIR":
			directive = cobra.ShellCompDirectiveFilterDirs
		case "FILE":
			directive = cobra.ShellCompDirectiveDefault
		}
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(choices[f.Name], directive)))
	})
}

// completeArgument completes the argument at a position, counted from 0, with the given words, and no other argument.
func completeArgument[T ~string](position int, words []T) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (offered []cobra.Completion, _ cobra.ShellCompDirective) {
		if len(args) == position {
			for _, word := range words {
				offered = append(offered, string(word))
			}
		}
		return offered, cobra.ShellCompDirectiveNoFileComp
	}
}

// addCompletionCommand adds cobra's "completion" command, with examples and errors like those of the other commands.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, err := root.Find([]string{"completion"})
	cobra.CheckErr(err)
	asGroup(completion).Args = nil
	for _, shell := range completion.Commands() {
		extension := strings.Replace(shell.Name(), "powershell", "ps1", 1)
		shell.Example = "  " + shell.CommandPath() + " > riskgate." + extension
	}
}
