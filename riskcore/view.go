package riskcore

import "github.com/riskgate/riskgate/book"

// View answers queries about a core, and has no method that changes it. Its methods must not run at the same time
// as any other call on the core. Their results may be kept, and read while the core goes on deciding.
type View struct{ *state }

// Market returns the market now in force, without the positions that it opened with. It must not be changed, and the
// core never changes it either: an amendment puts another in its place.
func (v View) Market() *Market { return v.market }

// LockFunc runs a function while nobody else uses the core. Long work takes a LockFunc, is called without the lock, and
// holds it for only some microseconds at a time.
type LockFunc func(func())

// NoLock is the LockFunc of a core that nobody else uses.
func NoLock(do func()) { do() }

// SharedView is the view of a core that goes on deciding meanwhile. It is for long reads, and takes the lock itself.
type SharedView struct {
	view     View
	withLock LockFunc
}

// Shared returns the view of a core that others use under the same lock.
func (v View) Shared(withLock LockFunc) SharedView { return SharedView{v, withLock} }

// Read calls read with the lock held. The core may change between two calls.
func (s SharedView) Read(read func(View)) { s.withLock(func() { read(s.view) }) }

// Copy is a core's state at one moment. It shares nothing that changes with the core.
type Copy struct {
	Market     *Market
	Registered Registration
	Accounts   []book.Positions
	Tape       Tape
}

// Copy copies the state, including every account's positions.
func (v View) Copy() Copy { return v.Shared(NoLock).Copy() }

// Copy copies the state as it stood when the call began. It holds the lock only to begin and to end.
func (s SharedView) Copy() Copy {
	var reader SnapshotReader
	s.Read(func(v View) { reader = v.OpenSnapshot() })
	defer s.withLock(reader.Accounts.Close)
	accounts := reader.Accounts.Next(len(reader.Market.Accounts))
	return Copy{Market: reader.Market, Registered: reader.Registered, Accounts: accounts, Tape: reader.Tape}
}
