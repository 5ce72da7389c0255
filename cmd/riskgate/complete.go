package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// completeFlags has the shell offer folders or files where a flag's help asks for one, its choices where they are few, and otherwise nothing.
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
