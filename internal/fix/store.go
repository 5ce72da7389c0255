package fix

import (
	"errors"
	"time"

	"github.com/quickfixgo/quickfix"
)

// storeFactory is quickfix.MessageStoreFactory.
type storeFactory struct{ *engine }

func (f storeFactory) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	return store{f.session(id).inbox}, nil
}

// store is the quickfix.MessageStore of one session. It lets the engine read and move the incoming sequence.
type store struct{ inbox *inbox }

func (s store) NextTargetMsgSeqNum() int { return s.inbox.next() }

func (s store) IncrNextTargetMsgSeqNum() error { return s.SetNextTargetMsgSeqNum(s.inbox.next() + 1) }

func (s store) SetNextTargetMsgSeqNum(next int) error {
	s.inbox.advance(next)
	return nil
}

// Reset leaves it to the Logon that follows to reset the journal and the outgoing sequence.
func (s store) Reset() error {
	s.inbox.restore(1)
	return nil
}

// The sender numbers and keeps what goes out, so the engine's own numbers and copies count for nothing.

func (store) NextSenderMsgSeqNum() int                                { return 1 }
func (store) SaveMessageAndIncrNextSenderMsgSeqNum(int, []byte) error { return nil }

// Sessions have no schedule, so their age does not matter, and the journal is not the store's to close.

func (store) CreationTime() time.Time   { return time.Time{} }
func (store) SetCreationTime(time.Time) {}
func (store) Refresh() error            { return nil }
func (store) Close() error              { return nil }

// The engine never calls these as it is set up here, and is never given a ResendRequest.

func (store) IncrNextSenderMsgSeqNum() error                     { return errors.ErrUnsupported }
func (store) SetNextSenderMsgSeqNum(int) error                   { return errors.ErrUnsupported }
func (store) SaveMessage(int, []byte) error                      { return errors.ErrUnsupported }
func (store) GetMessages(int, int) ([][]byte, error)             { return nil, errors.ErrUnsupported }
func (store) IterateMessages(int, int, func([]byte) error) error { return errors.ErrUnsupported }
