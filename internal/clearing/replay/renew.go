package replay

import (
	"cmp"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/riskcore"
)

// renew opens again what a close has ended, so that the book does not melt away before the history is over. Each
// position gets the term that it had when it entered the book, which keeps the legs of a time spread apart.
// They are booked, not traded: no limit may refuse one side and leave the other.
func (r *replay) renew(before *market.Market, result *dayend.Result) error {
	m := *r.core.Market()
	was, now, calendar := quoter.NewCatalog(before), quoter.NewCatalog(&m), m.Calendar()
	for _, h := range result.Reports.Positions {
		s := seriesOf(h)
		r.entered[s] = cmp.Or(r.entered[s], result.Closed)
		if !h.Ends || h.Quantity == 0 {
			continue
		}
		expiry := calendar.Following(m.Settings.BusinessDate + h.Expiry - r.entered[s])
		if p, ok := reopened(h, was.Contracts[h.Symbol], now, expiry); ok {
			m.Positions = append(m.Positions, p)
			r.Renewed++
		} else {
			r.Lapsed++
		}
	}
	if m.Positions == nil {
		return nil
	}

	renewals, err := book.New(&m)
	if err != nil {
		return err
	}
	accounts := r.core.Copy().Accounts
	for no := range accounts {
		for _, p := range renewals.Positions(book.AccountNo(no)) {
			accounts[no] = accounts[no].Add(p)
		}
	}
	snapshot := riskcore.Snapshot{Market: r.core.Market(), Accounts: accounts}
	r.core, err = riskcore.Resume(snapshot, nil)
	return err
}

// reopened returns a holding as a position at the close, in the same contract or, if that is listed, in its successor.
func reopened(
	h dayend.PositionRow, contract *market.Contract, catalog *quoter.Catalog, expiry market.Date,
) (p market.Position, ok bool) {
	p = market.Position{Account: h.Account, Quantity: h.Quantity}
	if !contract.IsListed() {
		p.Expiry, p.Strike = expiry, h.Strike
	} else if contract = catalog.Successor(contract, expiry); contract == nil {
		return p, false
	}
	if p.Symbol = contract.Symbol; !contract.Kind.IsOption() {
		p.Price, _ = catalog.Marks[p.Symbol].At(p.Expiry)
	}
	return p, true
}
