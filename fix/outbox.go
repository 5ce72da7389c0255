package fix

import (
	"net"
	"slices"
	"sync"
	"time"
)

// outbox holds a venue's messages until the journal is synced. It is the only way out to a
// venue that is logged on, which is what keeps an ack from leaving before its decision is durable.
type outbox struct {
	mu      sync.Mutex
	changed sync.Cond
	waiting []byte
	closed  bool
}

func newOutbox() *outbox {
	o := new(outbox)
	o.changed.L = &o.mu
	return o
}

// put adds a message, which must already be appended to the journal. It blocks while the
// outbox is full. After close it drops the message, which the venue can have resent.
func (o *outbox) put(message []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.waiting) >= maxOutboxBytes && !o.closed {
		o.changed.Wait()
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

// take waits for messages and swaps them for an empty buffer. It returns none only after close.
func (o *outbox) take(empty []byte) []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.waiting) == 0 && !o.closed {
		o.changed.Wait()
	}
	taken := o.waiting
	o.waiting = empty
	o.changed.Broadcast()
	return taken
}

// deliver sends messages until the outbox is closed and empty. All that gathers during one
// sync shares the next, so the busier the venue, the less each trade costs.
func (o *outbox) deliver(conn net.Conn, journal Journal) error {
	defer o.close()
	for messages := o.take(nil); len(messages) > 0; messages = o.take(messages[:0]) {
		if err := journal.Sync(); err != nil {
			return err
		}
		for chunk := range slices.Chunk(messages, writeChunkBytes) {
			_ = conn.SetWriteDeadline(time.Now().Add(writeTimeout))
			if _, err := conn.Write(chunk); err != nil {
				return err
			}
		}
	}
	return nil
}
