package cluster

import (
	"context"
	"net"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// host is the disk and the network of a node. The simulation replaces them with ones in memory.
type host struct {
	fs            vfs.FS
	listen        func(address string) (net.Listener, error)
	dial          func(ctx context.Context, address string) (net.Conn, error)
	openSnapshots func(dir string, logger hclog.Logger) (raft.SnapshotStore, error)
}

var realHost = &host{
	fs:     vfs.Default,
	listen: func(address string) (net.Listener, error) { return net.Listen("tcp", address) },
	dial: func(ctx context.Context, address string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "tcp", address)
	},
	openSnapshots: func(dir string, logger hclog.Logger) (raft.SnapshotStore, error) {
		return raft.NewFileSnapshotStoreWithLogger(dir, 1, logger)
	},
}

func (h *host) has(path ...string) bool {
	_, err := h.fs.Stat(h.fs.PathJoin(path...))
	return err == nil
}
