package cluster

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/refusal"
)

// This file is how credentials travel between nodes. They are not in the journal, so that they can be changed with no
// leader. Each poll spreads them. Two majorities, which always have a node in common, make a revocation outlive its
// node: it is confirmed once one majority has it, and a new leader hears from another before it serves.
//
// A Node whose credentials are nil takes no part.

const (
	// shareTimeout bounds one attempt to reach a majority. It is long enough for the nodes to notice that a leader is
	// dead.
	shareTimeout = 3 * time.Second
	// shareRetry is the pause before a node that lacks a revocation is asked again.
	shareRetry = 50 * time.Millisecond
	// confirmTimeout leaves a node the time to finish an attempt for another command, and to make one for this.
	confirmTimeout = 2*shareTimeout + time.Second
)

// credentialsDigest identifies this node's credentials in a poll.
func (n *Node) credentialsDigest() []byte {
	if n.credentials == nil {
		return nil
	}
	own, _ := n.credentials.Set() // the gateway reports a file that cannot be read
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

// takeCredentials merges those that a poll has brought, if any.
func (n *Node) takeCredentials(other *credential.Set) {
	if n.credentials == nil || other == nil {
		return
	}
	if err := n.credentials.Merge(*other); err != nil {
		n.port.log.Error().Err(err).Msg("cannot take another node's credentials")
	}
}

// heldCredentials is what a node has on its disk. Its fields are named as in a status, which is read in its place from
// a node of the first release.
type heldCredentials struct {
	Name        string          `json:"name"`
	Started     bool            `json:"started"`
	Credentials *credential.Set `json:"credentials"`
}

// onCredentials takes another node's credentials, and answers with this node's once they are all on disk.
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
	return json.NewEncoder(w).Encode(heldCredentials{n.config.Name, true, &own})
}

// exchangeCredentials returns nil once another node has every revocation that this one had, and this one all of that
// node's.
func (n *Node) exchangeCredentials(ctx context.Context, with raft.Server) error {
	if n.credentials == nil {
		return nil
	}
	own, err := n.credentials.Set()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, shareTimeout)
	defer cancel()
	var held heldCredentials
	read := func(body io.Reader) error {
		return json.NewDecoder(io.LimitReader(body, maxRequestBytes)).Decode(&held)
	}
	err = n.ask(ctx, string(with.Address), "/credentials", own, read)
	if refusal.KindOf(err) == refusal.NotFound {
		// A node of the first release takes credentials only by its own polls, and shows them to a poll that has no
		// digest.
		err = n.ask(ctx, string(with.Address), "/status", statusRequest{}, read)
	}
	switch {
	case err != nil:
		return err
	case held.Name != string(with.ID) || !held.Started:
		return errors.New("it is not running")
	case held.Credentials == nil:
		return errors.New("it cannot read its credentials")
	case !held.Credentials.HasRevocationsOf(own):
		return errors.New("it has not yet taken the revocations")
	}
	return n.credentials.Merge(*held.Credentials)
}

// sharing is one attempt to exchange credentials with every other node.
type sharing struct {
	changed chan struct{} // holds a token if lacking has changed

	mu      sync.Mutex
	lacking map[raft.ServerID]error // the nodes with which no exchange has succeeded, and why
}

// shareCredentials returns nil once this node has exchanged credentials with the leader, if there is one, and with
// enough voters for a majority. It waits for the other nodes too, until grace has passed.
func (n *Node) shareCredentials(ctx context.Context, grace time.Duration) error {
	var exchanges sync.WaitGroup
	defer exchanges.Wait()
	ctx, cancel := context.WithTimeout(ctx, shareTimeout)
	defer cancel()

	started, servers := time.Now(), n.servers()
	s := &sharing{changed: make(chan struct{}, 1), lacking: map[raft.ServerID]error{}}
	others := slices.DeleteFunc(slices.Clone(servers), func(other raft.Server) bool {
		return string(other.ID) == n.config.Name
	})
	for _, other := range others {
		s.lacking[other.ID] = errors.New("it does not answer")
	}
	for _, other := range others {
		exchanges.Go(func() {
			for {
				err := n.exchangeCredentials(ctx, other)
				if ctx.Err() != nil {
					return
				}
				s.record(other.ID, err)
				if err == nil || pause(ctx, shareRetry) != nil {
					return
				}
			}
		})
	}
	for {
		_, leader := n.raft.LeaderWithID()
		everyone, err := s.verdict(servers, leader)
		if ctx.Err() != nil || err == nil && (everyone || time.Since(started) >= grace) {
			return err
		}
		select {
		case <-s.changed:
		case <-ctx.Done():
		case <-time.After(shareRetry): // the leader may have changed
		}
	}
}

func (s *sharing) record(id raft.ServerID, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err == nil {
		delete(s.lacking, id)
	} else {
		s.lacking[id] = err
	}
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// verdict returns an error unless a majority of the voters and the leader have been reached.
func (s *sharing) verdict(servers []raft.Server, leader raft.ServerID) (everyone bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	voters, causes := 0, []error(nil)
	for _, server := range servers {
		if server.Suffrage != raft.Voter {
			continue
		}
		voters++
		if cause := s.lacking[server.ID]; cause != nil {
			causes = append(causes, fmt.Errorf("node %s: %w", server.ID, cause))
		}
	}
	if reached := voters - len(causes); 2*reached <= voters {
		return false, errors.Join(fmt.Errorf("%d of the %d voters is no majority", reached, voters),
			errors.Join(causes...))
	}
	if cause := s.lacking[leader]; cause != nil {
		return false, fmt.Errorf("the leader, %s, was not reached: %w", leader, cause)
	}
	return len(s.lacking) == 0, nil
}

// gatherCredentials reports whether a node that has been elected now has every revocation that was ever confirmed.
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

// A command has a node's folder and not the cluster's key, so it asks the node for a confirmation by leaving a file
// there. The node writes into that file what went wrong, if anything, and renames it.
const (
	confirmationsDir = "confirmations"
	requestSuffix    = ".request"
	answerSuffix     = ".answer"
)

// ConfirmRevocations returns nil once every revocation in a node's data folder is on the disks of the leader and of a
// majority of the voters. The folder then has all of their credentials too. The node must be running.
func ConfirmRevocations(ctx context.Context, dataDir string) error {
	if _, err := os.Stat(filepath.Join(dataDir, raftDir, foundingFile)); err == nil {
		return nil // the cluster has yet to start, so this folder is all of it
	}
	path := filepath.Join(dataDir, confirmationsDir, rand.Text())
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	if err := os.WriteFile(path+requestSuffix, nil, 0o600); err != nil {
		return err
	}
	defer os.Remove(path + answerSuffix)
	defer os.Remove(path + requestSuffix)
	silent := fmt.Errorf(
		"the node of %s has not answered in %v: it is stopped, still joining, or of an earlier release", dataDir,
		confirmTimeout)
	ctx, cancel := context.WithTimeoutCause(ctx, confirmTimeout, silent)
	defer cancel()
	for {
		answer, err := os.ReadFile(path + answerSuffix)
		switch {
		case err == nil && len(answer) == 0:
			return nil
		case err == nil:
			return errors.New(string(answer))
		case !errors.Is(err, os.ErrNotExist):
			return err
		}
		if err := pause(ctx, lookInterval); err != nil {
			return err
		}
	}
}

// serveConfirmations answers ConfirmRevocations until the node ends. One attempt serves all the commands that are
// waiting.
func (n *Node) serveConfirmations() {
	if n.credentials == nil {
		return
	}
	for pause(n.ctx, shareRetry) == nil {
		requests := waitingRequests(filepath.Join(n.config.DataDir, confirmationsDir))
		if len(requests) == 0 {
			continue
		}
		var answer []byte
		if err := n.shareCredentials(n.ctx, pollInterval); err != nil {
			answer = []byte(err.Error())
		}
		for _, path := range requests {
			err := os.WriteFile(path+requestSuffix, answer, 0o600)
			if err == nil {
				err = os.Rename(path+requestSuffix, path+answerSuffix)
			}
			if err != nil {
				n.port.log.Error().Err(err).Msg("cannot answer a command that has revoked a credential")
			}
		}
	}
}

// waitingRequests returns the paths of the requests, less their suffix. It removes what a killed command has left.
func waitingRequests(dir string) (paths []string) {
	files, _ := os.ReadDir(dir) // the first command makes the folder
	for _, file := range files {
		path := filepath.Join(dir, file.Name())
		if info, err := file.Info(); err == nil && time.Since(info.ModTime()) > 2*confirmTimeout {
			_ = os.Remove(path)
		} else if path, isRequest := strings.CutSuffix(path, requestSuffix); isRequest {
			paths = append(paths, path)
		}
	}
	return paths
}
