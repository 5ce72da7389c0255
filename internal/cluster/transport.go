package cluster

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/raft"
)

// redialInterval is how often a leader tries again to give records to a node that it cannot reach.
const redialInterval = 50 * time.Millisecond

// transport is the library's network transport, with quicker retries and with checks before this node asks for votes.
type transport struct {
	*raft.NetworkTransport
	node *Node
}

// AppendEntries retries while this node leads in the request's term and the other node is a member. After failures
// the library would pause for up to 10 s, and a node that had come back would seem well while nothing was sent to it. A
// heartbeat is tried once.
func (t transport) AppendEntries(
	id raft.ServerID, address raft.ServerAddress, request *raft.AppendEntriesRequest,
	response *raft.AppendEntriesResponse,
) error {
	n := t.node
	isHeartbeat := request.PrevLogEntry == 0 && len(request.Entries) == 0
	isTarget := func(s raft.Server) bool { return s.ID == id && s.Address == address }
	for {
		err := t.NetworkTransport.AppendEntries(id, address, request, response)
		if err == nil || isHeartbeat || sleep(n.ctx, redialInterval) != nil {
			return err
		}
		if !n.started.Load() || !n.leadsIn(request.Term) || !slices.ContainsFunc(n.servers(), isTarget) {
			return err
		}
	}
}

// RequestPreVote asks whether an election could be won, if this node passes checkCandidacy.
func (t transport) RequestPreVote(
	id raft.ServerID, address raft.ServerAddress, request *raft.RequestPreVoteRequest,
	response *raft.RequestPreVoteResponse,
) error {
	if err := t.node.checkCandidacy(request.LastLogIndex); err != nil {
		return err
	}
	return t.NetworkTransport.RequestPreVote(id, address, request, response)
}

// RequestVote asks for a vote, if this node passes checkCandidacy.
func (t transport) RequestVote(
	id raft.ServerID, address raft.ServerAddress, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse,
) error {
	if err := t.node.checkCandidacy(request.LastLogIndex); err != nil {
		return err
	}
	return t.NetworkTransport.RequestVote(id, address, request, response)
}

// checkCandidacy returns an error if this node must not win an election. Raft alone keeps a node that lacks a
// committed record from winning, but only as long as no other node has lost records that it had acknowledged.
func (n *Node) checkCandidacy(lastIndex uint64) error {
	if committed := n.folder.copyGossip().Committed; lastIndex < committed {
		return fmt.Errorf(
			"this node does not stand for election: its log ends at %d, and another has seen %d committed",
			lastIndex, committed)
	}
	if n.started.Load() && n.wouldStopMajority() {
		return errors.New("this node does not stand for election while the voters that could follow it are no " +
			"majority; upgrade another")
	}
	if n.booked() == 0 {
		return errors.New("this node does not stand for election until it has restored its book")
	}
	return nil
}

// wouldStopMajority reports whether at least half of the voters run the first release. They would stop at this
// release's first entry, and leave it no majority.
func (n *Node) wouldStopMajority() bool {
	voters := votersAmong(n.servers())
	old := 0
	for _, voter := range voters {
		if peer := n.peers.latest(voter.ID); peer.Started && peer.Progress == nil {
			old++
		}
	}
	return 2*old >= len(voters)
}
