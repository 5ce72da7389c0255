package bench

import (
	"encoding/binary"
	"net"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/fast/tuning"
)

// Floor is the least that a durable answer can cost: it commits whatever it has read, synced, to a
// Pebble set up as the journal is, and sends the same bytes back.
func (*subject) Floor(in setup, out *addresses) error {
	options := tuning.Pebble(vfs.Default)
	options.Logger = quiet{pebble.DefaultLogger}
	db, err := pebble.Open(in.Dir, options)
	if err != nil {
		return err
	}
	var commits atomic.Uint64
	listener, err := echo(func(read []byte) error {
		return db.Set(binary.BigEndian.AppendUint64(nil, commits.Add(1)), read, pebble.Sync)
	})
	if err == nil {
		out.FIX = listener.Addr().String()
	}
	return err
}

type quiet struct{ pebble.Logger }

func (quiet) Infof(string, ...any) {}

// echo sends back all that it reads, once keep has had it.
func echo(keep func([]byte) error) (net.Listener, error) {
	listener, err := net.Listen("tcp", loopback)
	if err != nil {
		return nil, err
	}
	serve := func(conn net.Conn) {
		defer conn.Close()
		for buffer := make([]byte, 64<<10); ; {
			n, err := conn.Read(buffer)
			if err != nil || keep(buffer[:n]) != nil {
				return
			} else if _, err := conn.Write(buffer[:n]); err != nil {
				return
			}
		}
	}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go serve(conn)
		}
	}()
	return listener, nil
}
