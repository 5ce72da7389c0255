package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

// stringFlag adds a flag that is empty by default, and returns a pointer to its value.
func stringFlag(cmd *cobra.Command, name, usage string) *string {
	return cmd.Flags().String(name, "", usage)
}

// textFlag is stringFlag for an existing variable, of any string type.
func textFlag[T ~string](cmd *cobra.Command, value *T, name, usage string) {
	parsedFlag(cmd, value, func(text string) (T, error) { return T(text), nil }, name, usage)
}

// parsedFlag adds a flag whose text is parsed into a value.
func parsedFlag[T any](cmd *cobra.Command, value *T, parse func(string) (T, error), name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		*value, err = parse(text)
		return err
	})
}

func dateFlag(cmd *cobra.Command, date *market.Date, name, usage string) {
	parsedFlag(cmd, date, market.ParseDate, name, usage)
}

// require marks flags as required.
func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

// dataFlag adds the required flag --data.
func dataFlag(cmd *cobra.Command) *string {
	dir := stringFlag(cmd, "data", "the data folder, `DIR`")
	require(cmd, "data")
	return dir
}

// formatFlag adds --format, which selects a text table, CSV or JSON.
func formatFlag(cmd *cobra.Command) *view.Format {
	format := view.Text
	cmd.Flags().Var(&format, "format", "how to write the table")
	return &format
}

// oneArgument accepts exactly one argument. what describes it in the error.
func oneArgument(what string) cobra.PositionalArgs {
	return argumentsBetween(1, 1, "one argument, "+what)
}

// argumentsBetween accepts a number of arguments from least to most. what describes them in the error.
func argumentsBetween(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%s takes %s", cmd.Name(), what)
		}
		return nil
	}
}

// seeHelp returns the advice that ends an error about the command line.
func seeHelp(cmd *cobra.Command) string { return fmt.Sprintf("see %q", cmd.CommandPath()+" --help") }
