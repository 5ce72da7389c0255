package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

func clusterCommand() *cobra.Command {
	cmd := asGroup(&cobra.Command{
		Use:   "cluster",
		Short: "Found a cluster, see its nodes, and change them",
		Long: `Three nodes keep one journal, and go on if any one is lost. Found the cluster on
one data folder, copy its key to the other machines, and start each with
"riskgate serve". A node with an empty data folder copies the journal and joins.`,
		Example: `  riskgate cluster init --data a --market my-market --key cluster.key
  riskgate serve --data a --node a --cluster-key cluster.key --cluster-address 10.0.0.1:9900 ...
  riskgate serve --data b --node b --cluster-key cluster.key --cluster-address 10.0.0.2:9900 --join 10.0.0.1:9900 ...
  riskgate cluster status`,
	})
	cmd.AddCommand(clusterInitCommand())
	for _, sub := range []*cobra.Command{clusterStatusCommand(), handOverCommand(), removeNodeCommand()} {
		addGatewayFlags(sub.Flags())
		cmd.AddCommand(sub)
	}
	return cmd
}

func clusterInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init --data DIR [--market DIR] --key FILE",
		Short: "Make a data folder the first node of a new cluster",
		Long: `Make a data folder the first node of a new cluster. It is a single gateway's, which
must be stopped, or else an empty one that --market seeds. Run this once, on one
machine only. The key file is made if it is not there.`,
		Example: "  riskgate cluster init --data my-data --key cluster.key",
	}
	data := dataFlag(cmd)
	dir := stringFlag(cmd, "market", "the market folder, `DIR`, that seeds an empty data folder")
	keyFile := stringFlag(cmd, "key", "the `FILE` for the secret that all the nodes share")
	require(cmd, "key")
	cmd.RunE = func(_ *cobra.Command, _ []string) error {
		if err := cluster.EnsureKey(*keyFile); err != nil {
			return err
		}
		seed := func() (*market.Market, error) { return loadSeed(*data, *dir, printWarning) }
		if err := cluster.Found(*data, zerolog.Nop(), seed); err != nil {
			return err
		}
		_, err := fmt.Printf("%s is the first node of a new cluster. Copy %s to the other machines, and keep it "+
			"secret. Next:\n"+
			"  riskgate serve --data %s --node NAME --cluster-address HOST:PORT --cluster-key %s\n",
			*data, *keyFile, shellWord(*data), shellWord(*keyFile))
		return err
	}
	return cmd
}

func clusterStatusCommand() *cobra.Command {
	return asQuery(&cobra.Command{
		Use:     "status",
		Example: "  riskgate cluster status --url https://a.example:8443,https://b.example:8443",
		Short:   "Show the nodes, as the one that answers sees them",
		Long: `Show the nodes, as the one that answers sees them. The exit code is 1 if there is no
leader, or if a node is out of reach, could not take over at once, or has another state.`,
	}, func(d *deskClient) error {
		c, err := d.Cluster(d.ctx)
		return cmp.Or(d.printCluster(c, err), clusterProblems(c))
	})
}

// printCluster prints the cluster that a request returned, or returns the request's error.
func (d *deskClient) printCluster(c api.Cluster, err error) error {
	if err != nil {
		return err
	}
	if c.Leader == "" {
		d.printLine("Node %s knows of no leader.", c.Node)
	} else {
		d.printLine("The leader is %s. Nodes that can still be lost: %s.", c.Leader, c.Spare)
	}
	if c.ID != "" {
		d.printLine("The cluster's id is %s.", c.ID)
	}
	return d.printTable(view.Nodes(c.Nodes))
}

// hindranceTexts explains why a node could not take over as the leader.
var hindranceTexts = map[cluster.Hindrance]string{
	cluster.DiskStalled: "a write to its disk has not ended",
	cluster.Silent:      "it has just failed to answer",
	cluster.Restoring:   "it is loading its book",
	cluster.Behind:      "its book is catching up",
}

// clusterProblems returns an error that lists what is wrong with a cluster, or nil if it is healthy.
func clusterProblems(c api.Cluster) (err error) {
	if c.Leader == "" {
		err = errors.New("no trade can be acknowledged without a leader")
	}
	for _, n := range c.Nodes {
		switch {
		case !n.Reachable:
			err = errors.Join(err, fmt.Errorf("node %s is out of reach", n.Name))
		case n.State == cluster.Differs:
			err = errors.Join(err, fmt.Errorf("the state of node %s differs from that of %s", n.Name, c.Node))
		case n.Hindrance != "":
			err = errors.Join(err,
				fmt.Errorf("node %s could not take over now: %s", n.Name, hindranceTexts[n.Hindrance]))
		}
	}
	return err
}

func handOverCommand() *cobra.Command {
	return asOnline(&cobra.Command{
		Use:     "hand-over",
		Example: "  riskgate cluster hand-over",
		Short:   "Have the leader pass the lead to another node",
		Long: `Have the leader pass the lead to another node. The venues are dropped, and log on there.
It takes an administrator's token.`,
	}, func(d *deskClient) error {
		return d.printCluster(d.HandOver(d.ctx))
	})
}

func removeNodeCommand() *cobra.Command {
	return asOnline(&cobra.Command{
		Use:     "remove NODE",
		Example: "  riskgate cluster remove d",
		Short:   "Take a node out of the cluster for good",
		Long: `Take a node out of the cluster for good. If it is running, it stops. To replace one,
just start an empty data folder under its name. It takes an administrator's token.`,
		Args: oneArgument("the node's name"),
	}, func(d *deskClient) error {
		return d.printCluster(d.RemoveNode(d.ctx, d.args[0]))
	})
}
