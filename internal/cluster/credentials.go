package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/refusal"
)

// This file spreads credentials between the nodes. They are not in the journal, so that they can be changed while there
// is no leader. Instead, every poll of another node merges its credentials.
//
// A revocation must survive the loss of the node on which it was made. So it is confirmed only once a majority has it,
// and a new leader collects the credentials of a majority before it serves. Any two majorities share a node.
//
// A Node whose credentials are nil does none of this.

const (
	// shareTimeout bounds one attempt to reach a majority. It is long enough for the nodes to notice that a leader is
	// dead.
	shareTimeout = 3 * time.Second
	// shareRetry is the pause before a node that lacks a revocation is asked again.
	shareRetry = 50 * time.Millisecond
)

// credentialsDigest returns the digest that a poll sends, so that equal credentials need not be sent back.
func (n *Node) credentialsDigest() []byte {
	if n.credentials == nil {
		return nil
	}
	own, _ := n.credentials.Set() // The gateway reports a file that cannot be read.
	return own.Digest()
}

// credentialsUnless returns this node's credentials, or nil if they have the given digest or cannot be read.
func (n *Node) credentialsUnless(digest []byte) *credential.Set {
	if n.credentials == nil {
		return nil
	}
	own, err := n.credentials.Set()
	if err != nil || bytes.Equal(own.Digest(), digest) {
		return nil
	}
	return &own
}

// mergeCredentials merges the credentials that a poll has brought, if any.
func (n *Node) mergeCredentials(other *credential.Set) {
	if n.credentials == nil || other == nil {
		return
	}
	if err := n.credentials.Merge(*other); err != nil {
		n.port.log.Error().Err(err).Msg("cannot take another node's credentials")
	}
}

// credentialsResponse has the credentials on a node's disk. Its fields are named as in peerStatus, because a node of
// the first release can send only that.
type credentialsResponse struct {
	Name        string          `json:"name"`
	Started     bool            `json:"started"`
	Credentials *credential.Set `json:"credentials"`
}

// onCredentials merges another node's credentials, and answers with this node's once they are all on disk.
func (n *Node) onCredentials(other credential.Set, w http.ResponseWriter) error {
	if n.credentials == nil || !n.started.Load() {
		return errors.New("it is not yet a member")
	}
	if err := n.credentials.Merge(other); err != nil {
		return err
	}
	own, err := n.credentials.Synced()
	if err != nil {
		return err
	}
	return json.NewEncoder(w).Encode(credentialsResponse{n.config.Name, true, &own})
}

// exchangeCredentials merges the credentials of this node and another, both ways. It returns nil only if each node then
// has all the revocations that the other had.
func (n *Node) exchangeCredentials(ctx context.Context, other raft.Server) error {
	if n.credentials == nil {
		return nil
	}
	own, err := n.credentials.Set()
	if err != nil {
		return err
	}
	var theirs credentialsResponse
	err = n.call(ctx, shareTimeout, string(other.Address), "/credentials", own, &theirs)
	if refusal.KindOf(err) == refusal.NotFound {
		// A node of the first release takes credentials only by its own polls, and shows them to a poll that has no
		// digest.
		err = n.call(ctx, shareTimeout, string(other.Address), "/status", statusRequest{}, &theirs)
	}
	switch {
	case err != nil:
		return err
	case theirs.Name != string(other.ID) || !theirs.Started:
		return errors.New("it is not running")
	case theirs.Credentials == nil:
		return errors.New("it cannot read its credentials")
	case !theirs.Credentials.HasRevocationsOf(own):
		return errors.New("it has not yet taken the revocations")
	}
	return n.credentials.Merge(*theirs.Credentials)
}

// exchangeResult is the outcome of one exchange of credentials with a node.
type exchangeResult struct {
	id  raft.ServerID
	err error
}

// shareCredentials returns nil once this node has exchanged credentials with the leader, if there is one, and with
// enough voters for a majority. It waits for the other nodes too, until grace has passed.
func (n *Node) shareCredentials(ctx context.Context, grace time.Duration) error {
	var exchanges sync.WaitGroup
	defer exchanges.Wait()
	ctx, cancel := context.WithTimeout(ctx, shareTimeout)
	defer cancel()

	started := time.Now()
	servers := n.servers()
	results := make(chan exchangeResult)
	unreached := map[raft.ServerID]error{} // the nodes with which no exchange has succeeded, and why
	for _, other := range servers {
		if other.ID != n.id {
			unreached[other.ID] = errors.New("it does not answer")
			exchanges.Go(func() { n.keepExchanging(ctx, other, results) })
		}
	}
	for {
		_, leader := n.raft.LeaderWithID()
		err := checkMajority(servers, leader, unreached)
		waitedEnough := len(unreached) == 0 || time.Since(started) >= grace
		if ctx.Err() != nil || err == nil && waitedEnough {
			return err
		}
		select {
		case result := <-results:
			unreached[result.id] = result.err
			if result.err == nil {
				delete(unreached, result.id)
			}
		case <-ctx.Done():
		case <-time.After(shareRetry): // The leader may have changed.
		}
	}
}

// keepExchanging exchanges credentials with a node until that succeeds or the context ends, and reports each attempt.
func (n *Node) keepExchanging(ctx context.Context, other raft.Server, results chan<- exchangeResult) {
	for {
		err := n.exchangeCredentials(ctx, other)
		if ctx.Err() != nil {
			return
		}
		select {
		case results <- exchangeResult{other.ID, err}:
		case <-ctx.Done():
		}
		if err == nil || sleep(ctx, shareRetry) != nil {
			return
		}
	}
}

// checkMajority returns an error unless the leader and a majority of the voters have been reached.
func checkMajority(servers []raft.Server, leader raft.ServerID, unreached map[raft.ServerID]error) error {
	voters := votersAmong(servers)
	var causes []error
	for _, voter := range voters {
		if cause := unreached[voter.ID]; cause != nil {
			causes = append(causes, fmt.Errorf("node %s: %w", voter.ID, cause))
		}
	}
	if reached := len(voters) - len(causes); 2*reached <= len(voters) {
		return fmt.Errorf("%d of the %d voters is no majority\n%w", reached, len(voters), errors.Join(causes...))
	}
	if cause := unreached[leader]; cause != nil {
		return fmt.Errorf("the leader, %s, was not reached: %w", leader, cause)
	}
	return nil
}

// gatherCredentials collects a majority's credentials on a newly elected leader. It reports whether that succeeded, in
// which case the node has every revocation that was ever confirmed.
func (n *Node) gatherCredentials(ctx context.Context) bool {
	if n.credentials == nil {
		return true
	}
	err := n.shareCredentials(ctx, 0)
	if err != nil && ctx.Err() == nil {
		n.port.log.Warn().Err(err).Msg("elected, and cannot lead before it has the credentials of a majority")
	}
	return err == nil
}
