package present

import (
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Cluster writes a node's view of its cluster.
func Cluster(s cluster.Status) api.Cluster {
	return api.Cluster{
		ID: s.ID, Node: s.Node, Leader: s.Leader, LeaderURL: s.LeaderURL, Spare: s.Spare, Nodes: each(s.Nodes, node),
	}
}

func node(n cluster.NodeStatus) api.Node {
	return api.Node{
		Name: n.Name, Role: api.NodeRole(n.Role), Reachable: n.Reachable, Hindrance: api.Hindrance(n.Hindrance),
		Heard: n.Heard, Address: n.Address, FIX: n.FIX, URL: n.URL, Version: n.Version, Entry: n.Entry,
		State: api.Agreement(n.State), ComparedAt: n.ComparedAt, Hash: n.Hash,
	}
}
