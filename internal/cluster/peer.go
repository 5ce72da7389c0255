package cluster

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"time"

	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
)

// This file is what nodes ask of each other besides Raft. Each request is a POST of JSON. A refusal with
// the status 409 is final, and any other is worth trying again.

const (
	maxRequestBytes = 4 << 20
	// stallTimeout is how long a copy of the journal may make no progress.
	stallTimeout = 30 * time.Second
)

func (n *Node) servePeers() {
	mux := http.NewServeMux()
	handle(mux, "/status", n.onStatus)
	handle(mux, "/join", n.onJoin)
	handle(mux, "/journal", n.onJournal)
	handle(mux, "/credentials", n.onCredentials)
	n.server = &http.Server{
		Handler: mux, ReadTimeout: rpcTimeout, IdleTimeout: time.Minute, ErrorLog: stdlog.New(n.port.log, "", 0),
	}
	n.tasks.Go(func() { _ = n.server.Serve(n.port.peer) }) // it ends only when it is closed
	dial := func(ctx context.Context, _, address string) (net.Conn, error) {
		conn, err := n.port.dial(ctx, address, peerProtocol)
		return plain{conn}, err
	}
	n.client = &http.Client{Transport: &http.Transport{DialContext: dial}}
}

// handle takes a function that returns its refusal before it has written anything.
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

// ask makes a request of another node, and reads the answer if it is no refusal.
func (n *Node) ask(ctx context.Context, address, path string, in any, read func(io.Reader) error) error {
	text, _ := json.Marshal(in)
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+address+path, bytes.NewReader(text))
	if err != nil {
		return refusal.Conflict.Errorf("%.80q is not a node's HOST:PORT", address)
	}
	answer, err := n.client.Do(request)
	if errors.Is(err, errStranger) {
		return refusal.Conflict.Errorf("%s: %v", address, errStranger)
	} else if err != nil {
		return errors.Unwrap(err)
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

func (n *Node) onJournal(has persistence.Position, w http.ResponseWriter) error {
	// Until a node has joined, its folder may be any backup, with entries that this cluster never committed.
	if n.memory.cluster() == "" {
		return errors.New("it has not joined the cluster yet")
	}
	if err := n.replica.CheckPrefix(has); errors.Is(err, persistence.ErrOtherJournal) {
		return refusal.Conflict.Errorf("%v; a node joins with an empty data folder, or with a backup of this cluster",
			err)
	} else if err != nil {
		return err
	}
	out := bufio.NewWriterSize(progressWriter{w}, 256<<10)
	if err := cmp.Or(n.replica.Export(out, has.Entry), out.Flush()); err != nil {
		panic(http.ErrAbortHandler) // the other node sees it break off, and asks again from where it has got to
	}
	return nil
}

type progressWriter struct{ w http.ResponseWriter }

func (p progressWriter) Write(chunk []byte) (int, error) {
	_ = http.NewResponseController(p.w).SetWriteDeadline(time.Now().Add(stallTimeout))
	return p.w.Write(chunk)
}

// fetch copies what another node's journal has beyond this one's.
func (n *Node) fetch(address string) error {
	ctx, cancel := context.WithCancel(n.ctx)
	defer cancel()
	stall := time.AfterFunc(rpcTimeout, cancel)
	defer stall.Stop()
	return n.ask(ctx, address, "/journal", n.replica.Position(), func(body io.Reader) error {
		return n.replica.Import(progressReader{body, stall})
	})
}

type progressReader struct {
	io.Reader
	stall *time.Timer
}

func (p progressReader) Read(chunk []byte) (int, error) {
	p.stall.Reset(stallTimeout)
	return p.Reader.Read(chunk)
}
