package bench

import (
	"encoding/binary"
	"net"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/fast/tuning"
)

// Floor starts the baseline that shows the least that a durable answer can cost. It commits whatever it has read,
// with a sync, to a Pebble that is set up like the journal, and then sends the same bytes back.
func (*subject) Floor(setup serverSetup, out *addresses) error {
	options := tuning.Pebble(vfs.Default)
	options.Logger = quietLogger{pebble.DefaultLogger}
	db, err := pebble.Open(setup.Dir, options)
	if err != nil {
		return err
	}
	var commits atomic.Uint64
	listener, err := listenAndEcho(func(read []byte) error {
		return db.Set(binary.BigEndian.AppendUint64(nil, commits.Add(1)), read, pebble.Sync)
	})
	if err == nil {
		out.FIX = listener.Addr().String()
	}
	return err
}

// quietLogger drops Pebble's informational messages.
type quietLogger struct{ pebble.Logger }

func (quietLogger) Infof(string, ...any) {}

// listenAndEcho starts a TCP server on loopback. The server passes all that it reads to store, and then sends it back.
func listenAndEcho(store func([]byte) error) (net.Listener, error) {
	listener, err := net.Listen("tcp", loopback)
	if err != nil {
		return nil, err
	}
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go echo(conn, store)
		}
	}()
	return listener, nil
}

func echo(conn net.Conn, store func([]byte) error) {
	defer conn.Close()
	buffer := make([]byte, 64<<10)
	for {
		n, err := conn.Read(buffer)
		if err != nil || store(buffer[:n]) != nil {
			return
		}
		if _, err := conn.Write(buffer[:n]); err != nil {
			return
		}
	}
}
