package cluster

import (
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/refusal"
)

// successorTimeout is how long a leader that is to hand over goes on serving while the others catch up.
const successorTimeout = 10 * time.Second

// successor returns the node that has got furthest of those that could serve at once, or nil.
func (n *Node) successor() (best *NodeStatus) {
	for _, other := range n.Status().Nodes {
		if other.Name != n.config.Name && other.canServe() && (best == nil || other.Entry > best.Entry) {
			best = &other
		}
	}
	return best
}

// AwaitSuccessor returns once another node could take the lead, or there is no hope of that soon. It does nothing on a
// follower.
func (n *Node) AwaitSuccessor() {
	isCatchingUp := func(other NodeStatus) bool {
		return other.Role == Follower && other.Reachable &&
			(other.Hindrance == Restoring || other.Hindrance == Behind)
	}
	for deadline := time.Now().Add(successorTimeout); n.leads() && time.Now().Before(deadline); {
		if n.successor() != nil || !slices.ContainsFunc(n.Status().Nodes, isCatchingUp) ||
			pause(n.ctx, lookInterval) != nil {
			return
		}
	}
}

// HandOver passes the lead to a node that could serve at once.
func (n *Node) HandOver() error {
	n.AwaitSuccessor()
	return n.transfer()
}

func (n *Node) transfer() error {
	best := n.successor()
	if best == nil {
		return refusal.Conflict.Errorf("no other node can take over now; riskgate cluster status says why")
	}
	return n.await(n.raft.LeadershipTransferToServer(raft.ServerID(best.Name), raft.ServerAddress(best.Address)))
}
