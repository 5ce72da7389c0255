package cluster

import (
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/refusal"
)

// successorTimeout is how long a leader that is to hand over goes on serving while the others catch up.
const successorTimeout = 10 * time.Second

// successor returns the other node with the longest journal among those that could serve at once, or nil.
func (n *Node) successor() (best *NodeStatus) {
	for _, other := range n.Status().Nodes {
		if other.Name != n.config.Name && other.canServe() && (best == nil || other.Entry > best.Entry) {
			best = &other
		}
	}
	return best
}

// AwaitSuccessor returns once another node could take the lead, or none is catching up, or successorTimeout has passed.
// It does nothing on a follower.
func (n *Node) AwaitSuccessor() {
	isCatchingUp := func(other NodeStatus) bool {
		return other.Role == Follower && other.Reachable &&
			(other.Hindrance == Restoring || other.Hindrance == Behind)
	}
	deadline := time.Now().Add(successorTimeout)
	for n.leads() && n.successor() == nil && slices.ContainsFunc(n.Status().Nodes, isCatchingUp) {
		if time.Now().After(deadline) || sleep(n.ctx, checkInterval) != nil {
			return
		}
	}
}

// HandOver passes the lead to a node that could serve at once.
func (n *Node) HandOver() error {
	n.AwaitSuccessor()
	return n.transferLead()
}

func (n *Node) transferLead() error {
	best := n.successor()
	if best == nil {
		return refusal.Conflict.Errorf("no other node can take over now; riskgate cluster status says why")
	}
	return n.await(n.raft.LeadershipTransferToServer(raft.ServerID(best.Name), raft.ServerAddress(best.Address)))
}
