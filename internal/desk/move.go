package desk

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// moveRecord is a move as it is stored.
type moveRecord struct {
	api.Move
	Number   uint64 `json:"number"`
	Digest   []byte `json:"digest"`
	Attempts int    `json:"attempts,omitzero"` // each is a report of its own on the tape
}

type moveStore struct {
	byID         collection.Collection[moveRecord]
	all, offered collection.Collection[api.Move] // by number
}

func newMoveStore(journal *persistence.Journal) moveStore {
	return moveStore{
		collection.New[moveRecord](journal, "move"), collection.New[api.Move](journal, "moves-all"),
		collection.New[api.Move](journal, "moves-offered"),
	}
}

func (d *Desk) moveNotes(r *moveRecord) []persistence.Note {
	s, key := d.moves, collection.Number(r.Number)
	notes := []persistence.Note{
		s.byID.Note(string(r.ID), *r), s.all.Note(key, r.Move), d.store.last.Note("", max(d.last, r.Number)),
	}
	if r.Status == api.Offered {
		return append(notes, s.offered.Note(key, r.Move))
	} else if r.ToMember != "" {
		return append(notes, s.offered.Removal(key))
	}
	return notes
}

// Move decides an allocation or a transfer, or offers a give-up. own is what the operator may move.
// One that has come before gets its present state.
func (d *Desk) Move(who operator.Identity, own *scope.Scope, request api.MoveRequest) (api.Move, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	r := &moveRecord{
		Number: d.last + 1, Digest: digestOf(who.Name, request),
		Move: api.Move{MoveRequest: request, Operator: who.Name, Received: d.Clock().UTC()},
	}
	switch first, err := d.moves.byID.Get(string(request.ID)); {
	case err != nil:
		return api.Move{}, err
	case first != nil && bytes.Equal(first.Digest, r.Digest):
		return first.Move, nil
	case first != nil:
		return api.Move{}, refusal.Conflict.Errorf("the id %s was used for another move", request.ID)
	}
	m, err := d.market()
	if err == nil {
		err = r.check(m, own)
	}
	if err != nil {
		return api.Move{}, err
	}
	if r.ToMember == "" {
		err = d.decide(r)
	} else {
		err = d.offer(r)
	}
	if err != nil {
		return api.Move{}, err
	}
	d.last++
	d.moved(r)
	return r.Move, nil
}

func ownerOf(m *market.Market, id market.AccountID, own *scope.Scope) (market.MemberID, error) {
	at := slices.IndexFunc(m.Accounts, func(a market.Account) bool { return a.ID == id })
	if at < 0 || !own.HasAccount(id) {
		return "", refusal.Invalid.Errorf("there is no account %.80q", id)
	}
	return m.Accounts[at].Member, nil
}

func (r *moveRecord) check(m *market.Market, own *scope.Scope) (err error) {
	r.Date = api.Date(m.Settings.BusinessDate.String())
	if r.FromMember, err = ownerOf(m, r.From, own); err != nil {
		return err
	}
	switch isGiveUp := r.Action == tradefile.Actions[riskcore.GiveUp]; {
	case strings.TrimSpace(r.Reason) == "":
		return refusal.Invalid.Errorf("a move needs a reason")
	case isGiveUp != (r.ToMember != "") || isGiveUp != (r.To == ""):
		return refusal.Invalid.Errorf(
			"a give-up names the other member, in to_member; any other move names the account, in to")
	case (r.Trade == "") == (r.Symbol == "") || r.Trade == "" && r.Action != tradefile.Actions[riskcore.Transfer]:
		return refusal.Invalid.Errorf("a move names a trade, by venue and trade; a transfer may name a position's " +
			"symbol instead")
	case r.Trade == "" && r.Leg != 0:
		return refusal.Invalid.Errorf("a position has no legs; a leg is named with its spread's venue and trade")
	case !isGiveUp:
		_, err = ownerOf(m, r.To, own)
	case r.ToMember == r.FromMember ||
		!slices.ContainsFunc(m.Members, func(other market.Member) bool { return other.ID == r.ToMember }):
		return refusal.Invalid.Errorf("%.80q is not another member", r.ToMember)
	}
	return err
}

func (r *moveRecord) passing() (p riskcore.TransferRequest, err error) {
	p = riskcore.TransferRequest{
		ID: riskcore.ReportID(r.ID), Action: riskcore.Action(slices.Index(tradefile.Actions[:], r.Action)),
		Venue: r.Venue, Trade: r.Trade,
		Leg: r.Leg, Symbol: r.Symbol, From: r.From, To: r.To, Quantity: market.Numeral(r.Quantity),
	}
	if r.Attempts > 0 {
		p.ID += riskcore.ReportID(fmt.Sprint("/", r.Attempts+1))
	}
	if r.Side != "" {
		p.Sold = new(r.Side == present.Side(true))
	}
	var expiryErr, strikeErr error
	if r.Expiry != "" {
		p.Expiry, expiryErr = market.ParseDate(string(r.Expiry))
	}
	if r.Strike != "" {
		p.Strike, strikeErr = market.Numeral(r.Strike).Price()
	}
	if err = cmp.Or(expiryErr, strikeErr); err != nil {
		err = refusal.Invalid.Wrap(err)
	}
	return p, err
}

// fill adds what the core found of the trade or the position.
func (r *moveRecord) fill(report *riskcore.Report) {
	t := present.Trade(report)
	r.Side, r.Symbol, r.Expiry, r.Strike, r.Quantity, r.Price = present.Side(report.Sold), t.Symbol, t.Expiry,
		t.Strike, t.Quantity, t.Price
	r.Legs = t.Legs
}

func (d *Desk) decide(r *moveRecord) error {
	p, err := r.passing()
	if err != nil {
		return err
	}
	return asRefusal(d.Sequencer.Transfer(p, func(n riskcore.Serial, rec riskcore.Record) []persistence.Note {
		r.fill(&rec.Report)
		v := present.Verdict(rec.Decision)
		r.Rejection, r.Detail, r.Cause, r.Subject = v.Reason, v.Detail, v.Cause, v.Subject
		r.Decision = n
		r.Attempts++
		switch {
		case rec.Decision.Accepted():
			r.Status = api.Moved
		case r.Status == api.Offered:
			r.To, r.Reviewer, r.Reviewed = "", "", time.Time{}
		default:
			r.Status = api.MoveRejected
		}
		return d.moveNotes(r)
	}))
}

func (d *Desk) moved(r *moveRecord) {
	d.Log.Info().Str("id", string(r.ID)).Str("action", r.Action).Str("operator", string(r.Operator)).
		Str("reviewer", string(r.Reviewer)).
		Str("reason", r.Reason).Msg("move " + string(r.Status))
	d.OnChange()
}

// Moves returns a page of the moves that keep lets through, and may change: all, or the give-ups that are on offer.
func (d *Desk) Moves(
	onlyOffered bool, cursor api.Cursor, limit int, keep func(*api.Move) bool,
) (page api.Moves, err error) {
	list := d.moves.all
	if onlyOffered {
		list = d.moves.offered
	}
	page.Moves, page.Next, err = list.Page(cursor, limit, keep)
	return page, err
}
