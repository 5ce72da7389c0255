package cluster

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
)

// This file copies the journal from one node to another, for a node that is new or that Raft's log has left behind.

// progressTimeout is how long a copy of the journal may make no progress.
const progressTimeout = 30 * time.Second

// copyJournal copies another node's whole journal to a new node, so that little is left to catch up on once it is a
// member.
func (n *Node) copyJournal() error {
	n.config.Log.Info().Strs("from", n.config.Join).Msg("copying the cluster's journal")
	return n.tryPeers("copy the journal", func(address string) error {
		if err := n.fetch(address); err != nil || n.replica.Position().Entry == 0 {
			return cmp.Or(err, persistence.ErrBehind)
		}
		// A poll brings the credentials, which is safe now that the journal is known to be the cluster's.
		_, err := n.poll(address)
		return err
	})
}

// fetchUntil copies from other nodes until the journal has an entry.
func (n *Node) fetchUntil(entry uint64) error {
	if n.replica.Position().Entry >= entry {
		return nil
	}
	n.config.Log.Info().Uint64("from", n.replica.Position().Entry).Uint64("to", entry).
		Msg("catching up from another node's journal")
	return n.tryPeers("catch up", func(address string) error {
		if err := n.fetch(address); n.replica.Position().Entry < entry {
			return cmp.Or(err, persistence.ErrBehind)
		}
		return nil
	})
}

// onJournal streams the entries after the end of another node's journal, if that journal is a prefix of this node's.
func (n *Node) onJournal(theirs persistence.Position, w http.ResponseWriter) error {
	// Until a node has joined, its folder may be any backup, with entries that this cluster never committed.
	if n.folder.clusterID() == "" {
		return errors.New("it has not joined the cluster yet")
	}
	err := n.replica.CheckPrefix(theirs)
	if errors.Is(err, persistence.ErrOtherJournal) {
		return refusal.Conflict.Errorf("%v; a node joins with an empty data folder, or with a backup of this cluster",
			err)
	}
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(progressWriter{w}, 256<<10)
	if err := cmp.Or(n.replica.Export(out, theirs.Entry), out.Flush()); err != nil {
		panic(http.ErrAbortHandler) // The other node sees the stream break off, and asks again for the rest.
	}
	return nil
}

// progressWriter extends a response's deadline with each write.
type progressWriter struct{ w http.ResponseWriter }

func (p progressWriter) Write(chunk []byte) (int, error) {
	_ = http.NewResponseController(p.w).SetWriteDeadline(time.Now().Add(progressTimeout))
	return p.w.Write(chunk)
}

// fetch copies what another node's journal has beyond this one's.
func (n *Node) fetch(address string) error {
	ctx, cancel := context.WithCancel(n.ctx)
	defer cancel()
	stall := time.AfterFunc(rpcTimeout, cancel)
	defer stall.Stop()
	return n.post(ctx, address, "/journal", n.replica.Position(), func(body io.Reader) error {
		return n.replica.Import(progressReader{body, stall})
	})
}

// progressReader restarts a timer with each read.
type progressReader struct {
	io.Reader
	stall *time.Timer
}

func (p progressReader) Read(chunk []byte) (int, error) {
	p.stall.Reset(progressTimeout)
	return p.Reader.Read(chunk)
}
