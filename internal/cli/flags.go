package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/web/view"
)

// textFlag adds a flag for a string of any named type. It is empty by default.
func textFlag[T ~string](cmd *cobra.Command, value *T, name, usage string) {
	cmd.Flags().Var(textValue[T]{value}, name, usage)
}

// textValue is the pflag.Value of a textFlag.
type textValue[T ~string] struct{ value *T }

func (v textValue[T]) String() string { return string(*v.value) }
func (textValue[T]) Type() string     { return "string" }

func (v textValue[T]) Set(text string) error {
	*v.value = T(text)
	return nil
}

// parsedFlag adds a flag whose text is parsed into a value.
func parsedFlag[T any](cmd *cobra.Command, value *T, parse func(string) (T, error), name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		*value, err = parse(text)
		return err
	})
}

// require marks flags that a command cannot do without.
func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

func dataFlag(cmd *cobra.Command, dir *string) {
	textFlag(cmd, dir, "data", "the data folder, `DIR`")
	require(cmd, "data")
}

func formatFlag(cmd *cobra.Command) *view.Format {
	format := view.Text
	cmd.Flags().Var(&format, "format", "how to write the table")
	return &format
}

// oneArgument accepts exactly one argument, and says what it should have been.
func oneArgument(what string) cobra.PositionalArgs {
	return argumentsBetween(1, 1, "one argument, "+what)
}

// argumentsBetween accepts a number of arguments in a range, and otherwise says what the command takes.
func argumentsBetween(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%s takes %s", cmd.Name(), what)
		}
		return nil
	}
}
