package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/simulation/demo"
)

func demoCommand() *cobra.Command {
	var config demo.Config
	var port uint16
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Run the gateway on the sample market, with simulated venues trading",
		Example: "  riskgate demo --duration 20s\n  riskgate demo --shock\n  riskgate demo --cluster",
		RunE: func(cmd *cobra.Command, _ []string) error {
			config.HTTPAddress = fmt.Sprint("127.0.0.1:", port)
			return demo.Run(cmd.Context(), config, os.Stdout)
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
