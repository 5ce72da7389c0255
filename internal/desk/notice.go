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
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Notify records what a seller will deliver, as a command that needs no approval. own is what the operator may notify
// for.
func (d *Desk) Notify(who operator.Identity, own *scope.Scope, n api.Notice) (api.Command, error) {
	return d.give(n.ID, digestOf(who.Name, n), func() (*record, *market.Patch, error) {
		edits, err := d.noticeEdits(who, own, n)
		if err != nil {
			return nil, nil, err
		}
		r, patch, _, err := d.newRecord(who, Request{n.ID, cmp.Or(n.Reason, "notice of delivery"), edits})
		return r, patch, err
	})
}

func (d *Desk) noticeEdits(who operator.Identity, own *scope.Scope, n api.Notice) (edits []market.Edit, err error) {
	var m *market.Market
	var account riskcore.Account
	err = d.Sequencer.Read(func(view riskcore.View) {
		m = view.Market()
		account, _ = view.Account(n.Account)
	})
	if err == nil {
		_, err = ownerOf(m, n.Account, own)
	}
	if err != nil {
		return nil, err
	}
	window, err := d.window(who, m, n.Symbol)
	if err != nil {
		return nil, err
	}
	var sold market.Quantity
	if at := slices.IndexFunc(account.Positions, func(h riskcore.Holding) bool {
		return h.Symbol == n.Symbol
	}); at >= 0 {
		sold = max(0, -account.Positions[at].Quantity)
	}
	var choices []market.Notice
	for _, c := range n.Deliverables {
		quantity, err := market.Numeral(c.Quantity).Quantity()
		if err != nil {
			return nil, refusal.Invalid.Errorf("the quantity of %.80q: %w", c.Security, err)
		}
		choices = append(choices, market.Notice{
			Account: n.Account, Symbol: n.Symbol, Security: c.Security, Quantity: quantity, Depository: c.Depository,
		})
	}
	rows, err := delivery.Notify(m, window, choices, sold)
	if err != nil {
		return nil, refusal.Invalid.Wrap(err)
	}
	for _, row := range rows {
		edits = append(edits, market.Edit{Action: market.Set, Table: market.TableNotices, Row: map[string]string{
			"account": string(row.Account), "symbol": string(row.Symbol), "security": string(row.Security),
			"quantity": fmt.Sprint(row.Quantity), "depository": cmp.Or(string(row.Depository), "none"),
		}})
	}
	return edits, nil
}

// window returns the one that is open, if the operator may use it. An officer may act for a member in any (art. 5.3.5
// of 2013).
func (d *Desk) window(who operator.Identity, m *market.Market, symbol market.Symbol) (delivery.Window, error) {
	if !slices.ContainsFunc(m.Deliverables, func(d market.Deliverable) bool { return d.Symbol == symbol }) {
		return 0, refusal.Invalid.Errorf("%.80q has no basket of deliverables, so there is nothing to notify", symbol)
	}
	contract := &m.Contracts[slices.IndexFunc(m.Contracts, func(c market.Contract) bool { return c.Symbol == symbol })]
	window, err := delivery.WindowAt(&m.Settings, contract, d.Clock())
	last := delivery.ForHouse
	if who.Role == operator.Member {
		last = delivery.ForClearingMembers
		if slices.ContainsFunc(m.Members, func(m market.Member) bool {
			return m.ID == who.Member && m.Kind == market.NonClearing
		}) {
			last = delivery.ForMembers
		}
	}
	switch {
	case err != nil:
		return 0, refusal.Conflict.Wrap(err)
	case window > last:
		return 0, refusal.Conflict.Errorf("the window that is now open is for %s", window)
	}
	return window, nil
}
