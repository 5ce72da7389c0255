package fix

import (
	"net"
	"slices"
	"sync"
	"time"
)

// outbox holds a connection's outgoing messages until the journal is synced. Every message to a venue passes through an
// outbox, so no ack can leave before its decision is durable.
type outbox struct {
	mu      sync.Mutex
	changed sync.Cond
	waiting []byte // what the next take will return
	taken   []byte // what the last take returned
	closed  bool
	// waitingSince and takenSince are when the oldest message in each buffer was put.
	waitingSince, takenSince time.Time
}

func newOutbox() *outbox {
	o := new(outbox)
	o.changed.L = &o.mu
	return o
}

// put adds a message, which must already be appended to the journal. It blocks while the outbox is full. After close it
// drops the message, and the venue can ask for a resend.
func (o *outbox) put(message []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.waiting) >= maxOutboxBytes && !o.closed {
		o.changed.Wait()
	}
	if len(o.waiting) == 0 {
		o.waitingSince = time.Now()
	}
	if !o.closed {
		o.waiting = append(o.waiting, message...)
		o.changed.Broadcast()
	}
}

// close lets deliver finish once it has sent what is waiting.
func (o *outbox) close() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.closed = true
	o.changed.Broadcast()
}

// take waits for messages and returns all that are waiting. They are valid until the next call. After close, it returns
// none once the outbox is empty.
func (o *outbox) take() []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.waiting) == 0 && !o.closed {
		o.changed.Wait()
	}
	o.waiting, o.taken = o.taken[:0], o.waiting
	o.takenSince = o.waitingSince
	o.changed.Broadcast()
	return o.taken
}

// deliver sends messages until the outbox is closed and empty, or sending fails.
func (o *outbox) deliver(conn net.Conn, config *Config) error {
	defer o.close()
	for len(o.take()) > 0 {
		if err := o.flush(conn, config.Journal); err != nil {
			return err
		}
		if config.OnDelivery != nil {
			config.OnDelivery(time.Since(o.takenSince))
		}
	}
	return nil
}

// flush syncs the journal and then sends the messages of the last take. All that are put meanwhile share the next sync,
// so the busier the venue, the less each trade costs.
func (o *outbox) flush(conn net.Conn, journal Journal) error {
	if err := journal.Sync(); err != nil {
		return err
	}
	// Each chunk has its own deadline, so a slow peer is waited for as long as it makes progress.
	for chunk := range slices.Chunk(o.taken, writeChunkBytes) {
		_ = conn.SetWriteDeadline(time.Now().Add(writeTimeout))
		if _, err := conn.Write(chunk); err != nil {
			return err
		}
	}
	return nil
}
