package httpapi

import (
	"fmt"
	"net/http"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

// notLeading says where to go instead, or nothing if this is a single node.
func (s *Server) notLeading() string {
	if err := s.config.CheckDisk(); err != nil {
		return err.Error()
	}
	node := s.config.Node()
	if node == nil {
		return ""
	}
	switch c := node.Status(); c.Leader {
	case "":
		return fmt.Sprintf("node %s knows of no leader", c.Node)
	case c.Node:
		return fmt.Sprintf("node %s is taking the lead, or giving it up", c.Node)
	default:
		return fmt.Sprintf("node %s is a follower; the leader is %s, at %s", c.Node, c.Leader, c.LeaderURL)
	}
}

func (c *call) onCluster(do func(*cluster.Node) error) (api.Cluster, error) {
	node := c.server.config.Node()
	if node == nil {
		return api.Cluster{}, api.Refuse(http.StatusNotFound, "this gateway is a single node, in no cluster")
	}
	err := do(node)
	return present.Cluster(node.Status()), err
}

func (c *call) cluster(*nothing) (api.Cluster, error) {
	return c.onCluster(func(*cluster.Node) error { return nil })
}

func (c *call) removeNode(in *ByID) (api.Cluster, error) {
	return c.onCluster(func(node *cluster.Node) error {
		err := node.Remove(in.ID)
		c.server.config.Log.Info().Str("operator", string(c.Name)).Str("node", in.ID).Err(err).
			Msg("asked to remove a node")
		return err
	})
}

func (c *call) handOver(*nothing) (api.Cluster, error) {
	return c.onCluster(func(node *cluster.Node) error {
		c.server.config.Log.Info().Str("operator", string(c.Name)).Msg("asked to hand over the lead")
		return node.HandOver()
	})
}
