package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
)

// This file carries the requests between nodes that are not Raft's own. Each is an HTTP POST of JSON. A refusal with
// the status 409 is final, and any other is worth trying again.

const (
	maxRequestBytes = 4 << 20
	// retryInterval is the pause after every other node has failed a request.
	retryInterval = 500 * time.Millisecond
)

// servePeers starts the server for other nodes' requests, and makes the client for this node's.
func (n *Node) servePeers() {
	mux := http.NewServeMux()
	handle(mux, "/status", n.onStatus)
	handle(mux, "/join", n.onJoin)
	handle(mux, "/journal", n.onJournal)
	handle(mux, "/credentials", n.onCredentials)
	n.server = &http.Server{
		Handler: mux, ReadTimeout: rpcTimeout, IdleTimeout: time.Minute, ErrorLog: stdlog.New(n.port.log, "", 0),
	}
	n.tasks.Go(func() { _ = n.server.Serve(n.port.peer) }) // Serve returns only when it is closed.
	dial := func(ctx context.Context, _, address string) (net.Conn, error) {
		conn, err := n.port.dial(ctx, address, peerProtocol)
		return opaqueConn{conn}, err
	}
	n.client = &http.Client{Transport: &http.Transport{DialContext: dial}}
}

// handle registers a handler that is given the decoded request. If it returns an error, it must not have written
// anything.
func handle[In any](mux *http.ServeMux, path string, answer func(In, http.ResponseWriter) error) {
	mux.HandleFunc("POST "+path, func(w http.ResponseWriter, r *http.Request) {
		var in In
		err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequestBytes)).Decode(&in)
		if err == nil {
			err = answer(in, w)
		}
		if isFinal(err) {
			http.Error(w, err.Error(), http.StatusConflict)
		} else if err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
		}
	})
}

// isFinal reports whether a request was refused for a reason that will not pass.
func isFinal(err error) bool { return refusal.KindOf(err) == refusal.Conflict }

// post sends a request to another node, and calls read with the answer's body unless the request is refused.
func (n *Node) post(ctx context.Context, address, path string, in any, read func(io.Reader) error) error {
	text, _ := json.Marshal(in)
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+address+path, bytes.NewReader(text))
	if err != nil {
		return refusal.Conflict.Errorf("%.80q is not a node's HOST:PORT", address)
	}
	answer, err := n.client.Do(request)
	if errors.Is(err, errWrongKey) {
		return refusal.Conflict.Errorf("%s: %v", address, errWrongKey)
	}
	if err != nil {
		return errors.Unwrap(err) // Leave out the URL, which means nothing to an operator.
	}
	defer answer.Body.Close()
	if answer.StatusCode == http.StatusOK {
		return read(answer.Body)
	}
	detail, _ := io.ReadAll(io.LimitReader(answer.Body, 1024))
	err = fmt.Errorf("%s: %s", address, bytes.TrimSpace(detail))
	switch answer.StatusCode {
	case http.StatusConflict:
		return refusal.Conflict.Wrap(err)
	case http.StatusNotFound:
		return refusal.NotFound.Wrap(err)
	}
	return err
}

// call is post with a timeout, for a request whose answer is JSON. A nil response ignores the answer.
func (n *Node) call(ctx context.Context, timeout time.Duration, address, path string, request, response any) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return n.post(ctx, address, path, request, func(body io.Reader) error {
		if response == nil {
			return nil
		}
		return json.NewDecoder(io.LimitReader(body, maxRequestBytes)).Decode(response)
	})
}

// peerAddresses returns every address at which another node may be.
func (n *Node) peerAddresses() []string {
	all := slices.Clone(n.config.Join)
	servers := n.servers()
	if n.snapshots != nil { // A snapshot that is being installed may name members that Raft does not know yet.
		snapshot, _ := n.latestSnapshot()
		servers = slices.Concat(servers, snapshot.Configuration.Servers)
	}
	for _, s := range servers {
		all = append(all, string(s.Address))
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(address string) bool { return address == n.config.Advertise })
}

// tryPeers calls try with each other node's address in turn, until it succeeds or fails for good. what names the
// action, for messages.
func (n *Node) tryPeers(what string, try func(address string) error) error {
	for {
		addresses := n.peerAddresses()
		if len(addresses) == 0 {
			return fmt.Errorf("cannot %s, as %w", what, ErrNoPeers)
		}
		var causes error
		for _, address := range addresses {
			err := try(address)
			isHopeless := isFinal(err) || errors.Is(err, persistence.ErrOtherJournal) || n.replica.Err() != nil
			if err == nil || isHopeless {
				return err
			}
			causes = errors.Join(causes, err)
		}
		n.port.log.Warn().Err(causes).Msg("cannot " + what + " yet")
		if err := sleep(n.ctx, retryInterval); err != nil {
			return err
		}
	}
}
