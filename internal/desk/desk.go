// Package desk takes operators' commands: it checks who may give each, holds back those that loosen a
// limit until a second officer approves, and journals every one with who gave it, when and why. It also takes the
// moves of trades between accounts, and closes the day.
package desk

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	maxPending       = 1000
	maxEdits         = 20_000
	maxWaitingPrices = 16
	maxWarnings      = 20
)

// Config is what a Desk needs.
type Config struct {
	Sequencer *sequencer.Sequencer
	Journal   *persistence.Journal
	Clock     func() time.Time
	Log       zerolog.Logger
	// OnChange is called after each command that is recorded, and before the next begins.
	OnChange func()
}

// Desk takes one command at a time. It is safe for concurrent use.
type Desk struct {
	Config
	store   store
	moves   moveStore
	closes  closes
	pending atomic.Int64 // the commands that wait for approval
	offers  offers

	// Price updates are slow and many. They queue among themselves first, so that a halt waits for one at most.
	waitingPrices chan struct{}
	pricesTurn    sync.Mutex
	// A preview copies the tables that it edits, however small the command, so one runs at a time.
	previewTurn sync.Mutex

	mu   failstop.Mutex
	last uint64 // the number of the latest command or move
}

// Open takes up the commands in the journal.
func Open(config Config) (*Desk, error) {
	d := &Desk{Config: config, store: newStore(config.Journal), waitingPrices: make(chan struct{}, maxWaitingPrices)}
	d.moves = newMoveStore(config.Journal)
	d.closes.summaries, d.closes.reports = collection.New[api.Close](config.Journal, "close"),
		collection.New[[]byte](config.Journal, "report")
	_, err := d.Reload()
	return d, err
}

// Reload counts again what waits, for a journal that another node writes, and reports whether there has been a command
// or a move since.
func (d *Desk) Reload() (changed bool, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	last, err := d.store.last.Get("")
	pending, offers := int64(0), map[market.MemberID]int{}
	err = errors.Join(err,
		d.store.lists[Pending].Each("", func(string, api.Command) bool {
			pending++
			return true
		}),
		d.moves.offered.Each("", func(_ string, m api.Move) bool {
			offers[m.ToMember]++
			return true
		}))
	if err != nil || last == nil {
		return false, err
	}
	offersChanged := d.offers.replace(offers)
	changed, d.last = d.pending.Swap(pending) != pending || offersChanged || d.last != *last, *last
	return changed, nil
}

// asRefusal tells what the core would not take from a failure of the journal.
func asRefusal(err error) error {
	if _, refused := errors.AsType[sequencer.RefusedError](err); refused {
		return refusal.Invalid.Wrap(err)
	}
	return err
}

func (d *Desk) market() (*market.Market, error) { return d.Sequencer.Market() }

// PendingCount returns how many commands wait for a second officer.
func (d *Desk) PendingCount() int { return int(d.pending.Load()) }

// Request is a command to be given.
type Request struct {
	ID     api.CommandID `json:"id"`
	Reason string        `json:"reason"`
	Edits  []market.Edit `json:"edits"`
}

// digestOf tells a retry from another request with its id.
func digestOf(who operator.Name, request any) []byte {
	text, _ := json.Marshal([]any{who, request}) // it is all text
	sum := sha256.Sum256(text)
	return sum[:]
}

// Preview returns what Submit would do with a new command, short of weighing a release against the risk.
func (d *Desk) Preview(who operator.Identity, request Request) (api.Command, error) {
	d.previewTurn.Lock()
	defer d.previewTurn.Unlock()
	r, _, err := d.draft(who, request)
	if err != nil {
		return api.Command{}, err
	}
	return r.Command, nil
}

// Submit returns once a command is durable, whether in force or pending. One that has come before gets its present
// state.
func (d *Desk) Submit(who operator.Identity, request Request) (api.Command, error) {
	if slices.ContainsFunc(request.Edits, func(e market.Edit) bool { return e.Table == market.TablePrices }) {
		select {
		case d.waitingPrices <- struct{}{}:
			defer func() { <-d.waitingPrices }()
		default:
			return api.Command{}, refusal.Busy.Errorf(
				"%d price updates are already waiting; send fewer, with more rows", maxWaitingPrices)
		}
		d.pricesTurn.Lock()
		defer d.pricesTurn.Unlock()
	}
	return d.give(request.ID, digestOf(who.Name, request), func() (*record, *market.Patch, error) {
		return d.draft(who, request)
	})
}

// give drafts and records a command, unless its id is known.
func (d *Desk) give(
	id api.CommandID, digest []byte, draft func() (*record, *market.Patch, error),
) (api.Command, error) {
	// A large command takes long to read back, so a retry is answered without holding up the desk.
	if first, known, err := d.firstWithID(id, digest); known || err != nil {
		return first, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if first, known, err := d.firstWithID(id, digest); known || err != nil {
		return first, err
	}
	r, patch, err := draft()
	if err != nil {
		return api.Command{}, err
	}
	if r.Status == api.Pending && d.PendingCount() >= maxPending {
		return api.Command{}, refusal.Busy.Errorf(
			"%d commands already wait for approval; approve or decline some", maxPending)
	}
	r.Number, r.Digest = d.last+1, digest
	if err := d.record(r, patch); err != nil {
		return api.Command{}, err
	}
	d.last++
	return r.Command, nil
}

// firstWithID returns the command that has an id, and refuses another request with that id.
func (d *Desk) firstWithID(id api.CommandID, digest []byte) (command api.Command, known bool, err error) {
	first, err := d.store.byID.Get(string(id))
	if first == nil || err != nil {
		return command, false, err
	}
	if !bytes.Equal(first.Digest, digest) {
		return command, true, refusal.Conflict.Errorf("the id %s was used for another command", id)
	}
	return first.Command, true, nil
}

// newRecord works out a command that would be in force at once.
func (d *Desk) newRecord(who operator.Identity, request Request) (*record, *market.Patch, []market.Effect, error) {
	switch {
	case strings.TrimSpace(request.Reason) == "":
		return nil, nil, nil, refusal.Invalid.Errorf("a command needs a reason")
	case len(request.Edits) > maxEdits:
		return nil, nil, nil, refusal.Invalid.Errorf("a command has at most %d rows, not %d", maxEdits,
			len(request.Edits))
	}
	patch, effects, err := d.workOut(request.Edits)
	r := &record{List: All, Edits: request.Edits, Command: api.Command{
		ID: request.ID, Status: api.Applied, Operator: who.Name, Received: d.Clock().UTC(), Reason: request.Reason,
	}}
	r.setEffects(effects)
	return r, patch, effects, err
}

// draft holds a new command to its sender's role, and says whether it has to wait.
func (d *Desk) draft(who operator.Identity, request Request) (*record, *market.Patch, error) {
	r, patch, effects, err := d.newRecord(who, request)
	if err != nil {
		return nil, nil, err
	}
	for _, e := range effects {
		if err := authorise(who, e); err != nil {
			return nil, nil, err
		}
	}
	switch {
	case who.Role == operator.PriceFeed: // it reports what the market did
		r.List = Feed
	case !who.Unchecked && slices.ContainsFunc(effects, loosens):
		r.Status = api.Pending
	}
	return r, patch, nil
}

func (d *Desk) workOut(edits []market.Edit) (*market.Patch, []market.Effect, error) {
	m, err := d.market()
	if err != nil {
		return nil, nil, err
	}
	patch, effects, err := m.Edit(edits)
	if err != nil {
		return nil, nil, refusal.Invalid.Wrap(err)
	}
	return patch, effects, nil
}

func (r *record) setEffects(effects []market.Effect) {
	r.Effects, r.EffectCount, r.Warnings = make([]api.Effect, len(effects)), len(effects), nil
	for i, e := range effects {
		if e.Warning != "" && len(r.Warnings) < maxWarnings {
			r.Warnings = append(r.Warnings, e.Advice())
		}
		r.Effects[i] = api.Effect{
			Table: e.Table, Key: e.Key, New: e.New, Column: e.Column, Before: e.Before, After: e.After,
			Loosens: loosens(e),
		}
	}
}

// record makes a command's new state durable, and puts its patch in force if that state is applied.
func (d *Desk) record(r *record, patch *market.Patch) (err error) {
	notes := d.store.notes(r)
	if r.Status == api.Applied {
		var before *market.Market
		if before, err = d.market(); err != nil {
			return err
		}
		stamp(patch, before, r.Received)
		err = d.Sequencer.Amend(&riskcore.Amendment{
			Patch: *patch, Command: string(r.ID), Received: d.Clock().UTC(),
		}, notes...)
	} else {
		err = d.Sequencer.WriteMetadata(notes...)
	}
	if err != nil {
		return asRefusal(err)
	}
	if r.Status == api.Pending {
		d.pending.Add(1)
	} else if !r.Reviewed.IsZero() {
		d.pending.Add(-1)
	}
	d.log(r)
	d.OnChange()
	return nil
}

func (d *Desk) log(r *record) {
	level := zerolog.InfoLevel
	if len(r.Warnings) > 0 {
		level = zerolog.WarnLevel
	} else if r.List == Feed {
		level = zerolog.DebugLevel
	}
	d.Log.WithLevel(level).Str("id", string(r.ID)).Str("operator", string(r.Operator)).
		Str("reviewer", string(r.Reviewer)).
		Str("reason", r.Reason).Int("effects", r.EffectCount).Strs("warnings", r.Warnings).
		Msg("command " + string(r.Status))
}
