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

// transport is Raft's network transport, with what the library leaves to its user.
type transport struct {
	*raft.NetworkTransport
	node *Node
}

// AppendEntries goes on trying for as long as the request's term and the other node's membership last. After failures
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
		if err == nil || isHeartbeat || pause(n.ctx, redialInterval) != nil {
			return err
		}
		if !n.started.Load() || !n.leadsIn(request.Term) || !slices.ContainsFunc(n.servers(), isTarget) {
			return err
		}
	}
}

// RequestPreVote asks whether an election could be won, if this node is fit to stand.
func (t transport) RequestPreVote(
	id raft.ServerID, address raft.ServerAddress, request *raft.RequestPreVoteRequest,
	response *raft.RequestPreVoteResponse,
) error {
	if err := t.node.checkCandidacy(request.LastLogIndex); err != nil {
		return err
	}
	return t.NetworkTransport.RequestPreVote(id, address, request, response)
}

// RequestVote asks for a vote, if this node is fit to stand.
func (t transport) RequestVote(
	id raft.ServerID, address raft.ServerAddress, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse,
) error {
	if err := t.node.checkCandidacy(request.LastLogIndex); err != nil {
		return err
	}
	return t.NetworkTransport.RequestVote(id, address, request, response)
}

// checkCandidacy keeps a node from an election that it must not win. One that lacks a committed record can win only
// if another has lost what it had promised to keep.
func (n *Node) checkCandidacy(lastIndex uint64) error {
	if committed := n.memory.heard().Committed; lastIndex < committed {
		return fmt.Errorf(
			"this node does not stand for election: its log ends at %d, and another has seen %d committed", lastIndex,
			committed)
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

// wouldStopMajority reports whether half of the voters run the first release, which stops at what this one writes.
func (n *Node) wouldStopMajority() bool {
	voters, old := n.voters(), 0
	for _, voter := range voters {
		if s, _ := n.view.of(voter.ID); s.Started && s.Age == nil {
			old++
		}
	}
	return 2*old >= len(voters)
}
