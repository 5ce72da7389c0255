package present

import (
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Cluster writes a node's view of its cluster.
func Cluster(s cluster.Status) api.Cluster {
	return api.Cluster{
		ID: s.ID, Node: s.Node, Leader: s.Leader, LeaderURL: s.LeaderURL, Spare: s.Spare,
		Nodes: each(s.Nodes, func(n cluster.NodeStatus) api.Node { return api.Node(n) }),
	}
}
