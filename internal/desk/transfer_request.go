package desk

import (
	"fmt"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// TransferRequest asks for a transfer. Its JSON is hashed by digestOf.
type TransferRequest struct {
	ID     ID     `json:"id"`
	Reason string `json:"reason"`
	Terms
}

var coreActions = map[Action]riskcore.Action{
	Allocation: riskcore.Allocate, AccountTransfer: riskcore.Transfer, GiveUp: riskcore.GiveUp,
}

// Transfer has the core decide an allocation or a transfer between accounts, or offers a give-up to the other member.
// The accounts must be within own. A retry gets the transfer's present state.
func (d *Desk) Transfer(who operator.Identity, own *scope.Scope, request TransferRequest) (*Transfer, error) {
	return d.transfers.create(who, request.ID, request.Reason, request, func(h Header) (*Transfer, error) {
		m, err := d.Sequencer.Market()
		if err != nil {
			return nil, err
		}
		t := &Transfer{Header: h, Terms: request.Terms, Date: collection.Date(m.Settings.BusinessDate)}
		t.FromMember, err = ownerOf(m, t.From, own)
		if err != nil {
			return nil, err
		}
		if err := t.validate(m, own); err != nil {
			return nil, err
		}
		if t.Action == GiveUp {
			return t, d.offer(t)
		}
		return t, d.decide(t)
	})
}

// ownerOf returns the member that owns an account. An account outside own is refused as if it did not exist.
func ownerOf(m *market.Market, id market.AccountID, own *scope.Scope) (market.MemberID, error) {
	at := slices.IndexFunc(m.Accounts, func(a market.Account) bool { return a.ID == id })
	if at < 0 || !own.HasAccount(id) {
		return "", refusal.Invalid.Errorf("there is no account %.80q", id)
	}
	return m.Accounts[at].Member, nil
}

// findMember returns the member with an ID, or the zero Member if there is none.
func findMember(m *market.Market, id market.MemberID) market.Member {
	for _, member := range m.Members {
		if member.ID == id {
			return member
		}
	}
	return market.Member{}
}

// validate checks that the terms name one thing to transfer, and a destination that suits the action.
func (t *Transfer) validate(m *market.Market, own *scope.Scope) (err error) {
	isGiveUp := t.Action == GiveUp
	isPosition := t.Trade == ""
	switch {
	case !coreActions[t.Action].IsTransfer():
		return refusal.Invalid.Errorf("%.80q is not the action of a move", t.Action)
	case isGiveUp != (t.ToMember != ""), isGiveUp != (t.To == ""):
		return refusal.Invalid.Errorf(
			"a give-up names the other member, in to_member; any other move names the account, in to")
	case isPosition != (t.Symbol != ""), isPosition && t.Action != AccountTransfer:
		return refusal.Invalid.Errorf(
			"a move names a trade, by venue and trade; a transfer may name a position's symbol instead")
	case isPosition && t.Leg != 0:
		return refusal.Invalid.Errorf("a position has no legs; a leg is named with its spread's venue and trade")
	case !isGiveUp:
		_, err = ownerOf(m, t.To, own)
	case t.ToMember == t.FromMember, findMember(m, t.ToMember).ID == "":
		return refusal.Invalid.Errorf("%.80q is not another member", t.ToMember)
	}
	return err
}

// coreRequest converts the transfer to the core's type.
func (t *Transfer) coreRequest() (request riskcore.TransferRequest, err error) {
	request = riskcore.TransferRequest{
		ID: riskcore.ReportID(t.ID), Action: coreActions[t.Action], Venue: t.Venue, Trade: t.Trade, Leg: t.Leg,
		Symbol: t.Symbol, Expiry: market.Date(t.Expiry), From: t.From, To: t.To, Quantity: t.Quantity,
	}
	if t.Attempts > 0 { // Each attempt is a report on the tape, and needs an id of its own.
		request.ID += riskcore.ReportID(fmt.Sprint("/", t.Attempts+1))
	}
	if t.Side != "" {
		request.Sold = new(t.Side == Sell)
	}
	if t.Strike != "" {
		request.Strike, err = t.Strike.Price()
	}
	return request, refusal.Invalid.Wrap(err)
}

// decide has the core decide a transfer, and stores the record with the decision, in one entry of the journal.
func (d *Desk) decide(t *Transfer) error {
	request, err := t.coreRequest()
	if err != nil {
		return err
	}
	return d.Sequencer.Transfer(request, func(n riskcore.Serial, decided riskcore.Record) []persistence.MetadataRecord {
		t.completeTerms(&decided.Report)
		t.Decision = n
		t.Rejection = decided.Decision.Reason
		t.Detail = decided.Decision.Detail
		t.Attempts++
		switch {
		case decided.Decision.Accepted():
			t.Status = Accepted
		case t.Action == GiveUp: // The give-up stays on offer, so its acceptance is undone.
			t.Status = Offered
			t.To = ""
			t.Reviewer = ""
			t.Reviewed = time.Time{}
		default:
			t.Status = Rejected
		}
		return d.transfers.metadata(t)
	})
}
