package desk

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/riskcore"
)

// Notice says what a seller will deliver for its position in one contract. Its JSON is hashed by digestOf.
type Notice struct {
	ID           ID               `json:"id"`
	Reason       string           `json:"reason,omitempty"`
	Account      market.AccountID `json:"account"`
	Symbol       market.Symbol    `json:"symbol"`
	Deliverables []Deliverable    `json:"deliverables"`
}

// Deliverable is one security of a notice.
type Deliverable struct {
	Security   market.Symbol     `json:"security"`
	Quantity   market.Numeral    `json:"quantity"` // in contracts
	Depository market.Depository `json:"depository,omitempty"`
}

// Notify records a notice of delivery for an account within own, as a command that needs no approval.
func (d *Desk) Notify(who operator.Identity, own *scope.Scope, notice Notice) (*Command, error) {
	reason := cmp.Or(notice.Reason, "notice of delivery")
	return d.commands.create(who, notice.ID, reason, notice, func(h Header) (*Command, error) {
		edits, err := d.noticeEdits(who, own, notice)
		if err != nil {
			return nil, err
		}
		c := &Command{Header: h}
		patch, _, err := d.evaluate(c, edits)
		if err != nil {
			return nil, err
		}
		return c, d.apply(c, patch)
	})
}

// noticeEdits checks a notice, and returns the edits of the table of notices that record it.
func (d *Desk) noticeEdits(who operator.Identity, own *scope.Scope, notice Notice) (edits []market.Edit, err error) {
	var m *market.Market
	var account riskcore.Account
	err = d.Sequencer.Read(func(view riskcore.View) {
		m = view.Market()
		account, _ = view.Account(notice.Account) // ownerOf, below, refuses an unknown account.
	})
	if err != nil {
		return nil, err
	}
	if _, err := ownerOf(m, notice.Account, own); err != nil {
		return nil, err
	}
	window, err := d.openWindow(who, m, notice.Symbol)
	if err != nil {
		return nil, err
	}
	var choices []market.Notice
	for _, c := range notice.Deliverables {
		quantity, err := c.Quantity.Quantity()
		if err != nil {
			return nil, refusal.Invalid.Errorf("the quantity of %.80q: %w", c.Security, err)
		}
		choices = append(choices, market.Notice{
			Account: notice.Account, Symbol: notice.Symbol,
			Security: c.Security, Quantity: quantity, Depository: c.Depository,
		})
	}
	rows, err := delivery.Notify(m, window, choices, soldQuantity(account.Positions, notice.Symbol))
	for _, row := range rows {
		edits = append(edits, market.Edit{Action: market.Set, Table: market.TableNotices, Row: map[string]string{
			"account": string(row.Account), "symbol": string(row.Symbol), "security": string(row.Security),
			"quantity": fmt.Sprint(row.Quantity), "depository": cmp.Or(string(row.Depository), "none"),
		}})
	}
	return edits, refusal.Invalid.Wrap(err)
}

// soldQuantity returns the size of the short position in a contract, or 0 if there is none.
func soldQuantity(positions []riskcore.Holding, symbol market.Symbol) market.Quantity {
	for _, p := range positions {
		if p.Symbol == symbol {
			return max(0, -p.Quantity)
		}
	}
	return 0
}

// openWindow returns the notice window that is now open for a contract, if the operator may use it. The windows follow
// one another: first for any member, then for clearing members, then for the clearing house. An officer may act for a
// member in any of them (art. 5.3.5 of 2013).
func (d *Desk) openWindow(who operator.Identity, m *market.Market, symbol market.Symbol) (delivery.Window, error) {
	if !slices.ContainsFunc(m.Deliverables, func(d market.Deliverable) bool { return d.Symbol == symbol }) {
		return 0, refusal.Invalid.Errorf("%.80q has no basket of deliverables, so there is nothing to notify", symbol)
	}
	at := slices.IndexFunc(m.Contracts, func(c market.Contract) bool { return c.Symbol == symbol })
	window, err := delivery.WindowAt(&m.Settings, &m.Contracts[at], d.Clock())
	if err != nil {
		return 0, refusal.Conflict.Wrap(err)
	}
	lastAllowed := delivery.ForClearingMembers
	if who.Role != operator.Member {
		lastAllowed = delivery.ForClearingHouse
	} else if findMember(m, who.Member).Kind == market.NonClearing {
		lastAllowed = delivery.ForMembers
	}
	if window > lastAllowed {
		return 0, refusal.Conflict.Errorf("the window that is now open is for %s", window)
	}
	return window, nil
}
