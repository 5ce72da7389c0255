package httpapi

import (
	"net/http"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

// withNode runs an action on this gateway's cluster node, and returns the cluster's status after it.
func (c *call) withNode(action func(*cluster.Node) error) (api.Cluster, error) {
	node := c.server.config.Node()
	if node == nil {
		return api.Cluster{}, refuse(http.StatusNotFound, "this gateway is a single node, in no cluster")
	}
	err := action(node)
	return present.Cluster(node.Status()), err
}

func getCluster(c *call, _ *noInput) (api.Cluster, error) {
	return c.withNode(func(*cluster.Node) error { return nil })
}

func removeNode(c *call, in *ByID) (api.Cluster, error) {
	return c.withNode(func(node *cluster.Node) error {
		err := node.Remove(in.ID)
		c.server.config.Log.Info().Str("operator", string(c.Name)).Str("node", in.ID).Err(err).
			Msg("asked to remove a node")
		return err
	})
}

func handOver(c *call, _ *noInput) (api.Cluster, error) {
	return c.withNode(func(node *cluster.Node) error {
		c.server.config.Log.Info().Str("operator", string(c.Name)).Msg("asked to hand over the lead")
		return node.HandOver()
	})
}
