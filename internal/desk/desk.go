// Package desk handles what operators ask of the gateway: commands that edit the market's tables, transfers of trades
// and positions between accounts, notices of delivery, and the close of the day.
//
// It checks who may make each request, holds back those that a second operator must review, and journals each one
// with who made it, when and why. A request that it turns down gets an error from the package refusal.
//
// A method's parameter who is the operator who asks, and own is the scope of the members and accounts that the
// operator may use, or nil for the whole market.
package desk

import (
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/persistence"
)

// Config is what a Desk needs.
type Config struct {
	Sequencer *sequencer.Sequencer
	Journal   *persistence.Journal
	Clock     func() time.Time
	Log       zerolog.Logger
	// OnChange is called after each request that is recorded, and before the next begins.
	OnChange func()
}

// Desk records one request at a time. It is safe for concurrent use.
type Desk struct {
	Config
	commands  *store[*Command]
	transfers *store[*Transfer]
	closes    closes

	// Price updates are slow and many. They queue among themselves first, so that an urgent command, such as a
	// halt, waits for at most one of them.
	priceQueue chan struct{} // has an element for each price update that is waiting or running
	priceMu    sync.Mutex
	// A preview copies the tables that it edits, however small the command, so only one preview runs at a time.
	previewMu sync.Mutex

	mu failstop.Mutex // held while a request is checked and recorded
	// Commands and transfers are numbered in one sequence. storedNumber is the journal's copy of lastNumber.
	lastNumber   uint64
	storedNumber collection.Collection[uint64]
}

// Open returns a desk that continues from the requests in the journal.
func Open(config Config) (*Desk, error) {
	d := &Desk{
		Config:       config,
		priceQueue:   make(chan struct{}, maxQueuedPrices),
		storedNumber: collection.New[uint64](config.Journal, "last-command"),
	}
	d.commands = &store[*Command]{desk: d, name: "command", reviewedName: "command", waitingList: PendingList}
	d.transfers = &store[*Transfer]{desk: d, name: "move", reviewedName: "give-up", waitingList: OfferedList}
	d.closes.summaries = collection.New[ClosedDay](config.Journal, "close")
	d.closes.reports = collection.New[storedReport](config.Journal, "report")
	_, err := d.Reload()
	return d, err
}

// Reload reads the last number and the backlogs from the journal, which a follower does after the leader has written
// to it. It reports whether a command or a transfer has been recorded or reviewed since the last call.
func (d *Desk) Reload() (changed bool, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	last, err := d.storedNumber.Get("")
	if last == nil {
		return false, err
	}
	commandsChanged, commandsErr := d.commands.recount()
	transfersChanged, transfersErr := d.transfers.recount()
	changed = commandsChanged || transfersChanged || d.lastNumber != *last
	d.lastNumber = *last
	return changed, errors.Join(commandsErr, transfersErr)
}
