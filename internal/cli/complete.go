package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// completeFlags has the shell offer folders or files where a flag's help asks for one, its choices where they are few,
// and otherwise nothing.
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

// completeArgument has the shell offer some words for one argument, counted from 0, and nothing for the others.
func completeArgument[T ~string](at int, words []T) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (offered []cobra.Completion, _ cobra.ShellCompDirective) {
		if len(args) == at {
			for _, word := range words {
				offered = append(offered, string(word))
			}
		}
		return offered, cobra.ShellCompDirectiveNoFileComp
	}
}

// addCompletionCommand adds cobra's own, and makes it behave as the other commands do.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, err := root.Find([]string{"completion"})
	cobra.CheckErr(err)
	commandGroup(completion).Args = nil
	for _, shell := range completion.Commands() {
		shell.Example = "  " + shell.CommandPath() + " > riskgate." +
			strings.Replace(shell.Name(), "powershell", "ps1", 1)
	}
}
