package cluster

import (
	"time"

	"github.com/hashicorp/raft"
)

// stallTimeouts is how many election timeouts a write may hang for before the disk counts as stalled.
const stallTimeouts = 2

// watchDisk takes the node out of Raft for as long as a write to its disk hangs. The library sends and answers
// heartbeats without touching the disk, so a leader would keep the lead and commit nothing.
func (n *Node) watchDisk() {
	for sleep(n.ctx, checkInterval) == nil {
		stall := n.replica.Stall()
		isStalled := stall > stallTimeouts*electionTimeout
		switch {
		case isStalled == n.stalled.Load():
		case isStalled:
			n.config.Log.Error().Dur("waited_ms", stall).
				Msg("a write to the disk has not ended; leaving the cluster until it does")
			n.forceElection()
			n.stalled.Store(true)
		default:
			n.config.Log.Warn().Msg("the disk has answered; taking part in the cluster again")
			n.stalled.Store(false)
		}
	}
}

// forceElection has another node call an election at once, which spares the cluster the wait for a leader's silence.
// It bypasses the library, whose own hand-over needs the goroutine that is waiting for the disk.
func (n *Node) forceElection() {
	successor := n.successor()
	if n.raft.State() != raft.Leader || successor == nil {
		return
	}
	sent := make(chan struct{})
	n.tasks.Go(func() {
		defer close(sent)
		request := raft.TimeoutNowRequest{RPCHeader: raft.RPCHeader{
			ProtocolVersion: raft.ProtocolVersionMax, ID: []byte(n.config.Name), Addr: []byte(n.config.Advertise),
		}}
		// If this fails, the others hold an election when they miss the heartbeats.
		_ = n.transport.TimeoutNow(raft.ServerID(successor.Name), raft.ServerAddress(successor.Address),
			&request, new(raft.TimeoutNowResponse))
	})
	select {
	case <-sent:
	case <-time.After(electionTimeout / 4):
	}
}
