package fix

import (
	"io"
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
	taken   []byte
	closed  bool
	// When the oldest of the waiting messages was put, and of those taken.
	waitingSince, takenSince time.Time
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

// take waits for messages, and returns none only after close. They are valid until the next call.
func (o *outbox) take() []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.waiting) == 0 && !o.closed {
		o.changed.Wait()
	}
	o.waiting, o.taken, o.takenSince = o.taken[:0], o.waiting, o.waitingSince
	o.changed.Broadcast()
	return o.taken
}

// deliver sends messages until the outbox is closed and empty.
func (o *outbox) deliver(conn net.Conn, config *Config) (err error) {
	defer o.close()
	for more := true; more && err == nil; {
		more, err = o.release(patientWriter{conn}, config.Journal)
		if more && err == nil && config.OnDelivery != nil {
			config.OnDelivery(time.Since(o.takenSince))
		}
	}
	return err
}

// release waits for messages, syncs the journal and then sends them. All that gathers meanwhile
// shares the next sync, so the busier the venue, the less each trade costs.
func (o *outbox) release(w io.Writer, journal Journal) (more bool, err error) {
	messages := o.take()
	if len(messages) == 0 {
		return false, nil
	}
	if err = journal.Sync(); err == nil {
		_, err = w.Write(messages)
	}
	return true, err
}

// patientWriter waits for a slow peer as long as it makes progress, and no longer.
type patientWriter struct{ conn net.Conn }

func (w patientWriter) Write(p []byte) (written int, err error) {
	for chunk := range slices.Chunk(p, writeChunkBytes) {
		_ = w.conn.SetWriteDeadline(time.Now().Add(writeTimeout))
		n, err := w.conn.Write(chunk)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}
