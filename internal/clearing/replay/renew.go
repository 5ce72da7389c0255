package replay

import (
	"cmp"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/riskcore"
)

// renew opens again the positions that a close has ended, so that the book does not empty before the history is over.
// Each gets the term that it had when it entered the book, which keeps the legs of a time spread apart. They are booked
// directly instead of traded, so that no limit can refuse one side and leave the other.
func (r *replayer) renew(closedMarket *market.Market, closed *dayend.Result) error {
	renewals := *r.core.Market() // a market whose opening positions are the renewed ones
	contracts := closedMarket.ContractsBySymbol()
	catalog := quoter.NewCatalog(&renewals)
	calendar := renewals.Calendar()
	for _, row := range closed.Reports.Positions {
		key := seriesOf(row)
		r.firstSeen[key] = cmp.Or(r.firstSeen[key], closed.Closed)
		if !row.Ends || row.Quantity == 0 {
			continue
		}
		expiry := calendar.Following(renewals.Settings.BusinessDate + row.Expiry - r.firstSeen[key])
		p := market.Position{Account: row.Account, Quantity: row.Quantity}
		contract := contracts[row.Symbol]
		if contract.IsListed() {
			contract = catalog.Successor(contract, expiry)
		} else {
			p.Expiry = expiry
			p.Strike = row.Strike
		}
		if contract == nil {
			r.Lapsed++
			continue
		}
		p.Symbol = contract.Symbol
		if !contract.Kind.IsOption() {
			p.Price, _ = catalog.Marks[p.Symbol].At(p.Expiry)
		}
		renewals.Positions = append(renewals.Positions, p)
		r.Renewed++
	}
	if renewals.Positions == nil {
		return nil
	}

	renewed, err := book.New(&renewals)
	if err != nil {
		return err
	}
	accounts := r.core.Copy().Accounts
	for no := range accounts {
		for _, p := range renewed.Positions(book.AccountNo(no)) {
			accounts[no] = accounts[no].Add(p)
		}
	}
	r.core, err = riskcore.Resume(riskcore.Snapshot{Market: r.core.Market(), Accounts: accounts}, nil)
	return err
}
