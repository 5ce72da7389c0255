package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/sample"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init DIR",
		Short:   "Write the sample market and a few trades to a new folder, for editing",
		Example: "  riskgate init my-market",
		Args:    oneArgument("the folder to write"),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := sample.Write(args[0]); err != nil {
				return err
			}
			_, err := fmt.Printf("Wrote the sample market to %s. Next: riskgate limits --market %[1]s\n", args[0])
			return err
		},
	}
}
