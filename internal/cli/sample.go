package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/simulation/demo"
)

func demoCommand() *cobra.Command {
	var config demo.Config
	var port uint16
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Run the gateway on the sample market, with simulated venues trading",
		Example: "  riskgate demo --duration 20s\n  riskgate demo --shock\n  riskgate demo --cluster",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config.HTTPAddress = fmt.Sprint("127.0.0.1:", port)
			return demo.Run(cmd.Context(), config, cmd.OutOrStdout())
		},
	}
	cmd.Flags().DurationVar(&config.Duration, "duration", 0,
		"end with a summary after this long, such as 30s (default: at Ctrl-C)")
	cmd.Flags().Uint16Var(&port, "port", 0, "the console's `PORT` on 127.0.0.1 (default: any free one)")
	cmd.Flags().IntVar(&config.Rate, "rate", 10, "reports a second")
	cmd.Flags().Uint64Var(&config.Seed, "seed", 1, "seed of the simulated trading")
	cmd.Flags().BoolVar(&config.Shock, "shock", false, "play the price moves of 9 March 2020, and then hold them")
	cmd.Flags().BoolVar(&config.Cluster, "cluster", false, "run three nodes, and stop the leader now and then")
	return cmd
}

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init DIR",
		Short:   "Write the sample market and a few trades to a new folder, for editing",
		Example: "  riskgate init my-market",
		Args:    oneArgument("the folder to write"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := sample.Write(args[0]); err != nil {
				return err
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(),
				"Wrote the sample market to %s. Next: riskgate limits --market %[1]s\n", args[0])
			return err
		},
	}
}
