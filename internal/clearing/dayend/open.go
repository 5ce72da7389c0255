package dayend

import (
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/riskcore"
)

// earlyReportDays is how far ahead a rejected report's trade date may be for its answer to be kept until that day.
const earlyReportDays = 7

// openNextDay builds the next day's core from the positions that are carried over, and stresses it.
func (c *closer) openNextDay(state riskcore.Copy) (*riskcore.Core, error) {
	// Listing and delisting have changed the numbers of the contracts, so each position needs a new key.
	numbering, err := book.New(c.nextMarket)
	if err != nil {
		return nil, err
	}
	var renumbered book.Positions
	var storage slab.Slab[book.Position]
	for no, positions := range c.positions {
		renumbered = renumbered[:0]
		for _, p := range positions {
			contract, _ := numbering.Contract(c.contract(p.Key).Symbol)
			expiry := max(p.Expiry, c.nextDay) // A holiday that was added late postpones what would have ended on it.
			lot := p.Lot &^ book.TradedToday
			p.Key = numbering.Series(book.Trade{Contract: contract, Expiry: expiry, Strike: p.Strike})
			p.Lot = lot
			p.Opening = p.Quantity
			renumbered = renumbered.Add(p)
		}
		c.positions[no] = storage.Clone(renumbered)
	}

	// A report that was rejected for coming before its trade date must get the same answer if it is repeated then.
	var early []riskcore.Packed
	for n := range state.Tape.Len() {
		record := state.Tape.At(n + 1)
		date := record.Report.TradeDate
		if date > c.today && date <= c.nextDay+earlyReportDays && !record.Decision.Accepted() {
			early = append(early, riskcore.Packed(record.AppendPacked(nil))) // A copy lets the old tape be freed.
		}
	}

	snapshot := riskcore.Snapshot{
		Market: c.nextMarket, Registered: state.Registered, Accounts: c.positions, Tape: early,
	}
	next, err := riskcore.Resume(snapshot, nil)
	if err != nil {
		return nil, err
	}
	return next, c.recordStress(next)
}

// reportOpening writes the reports of how the accounts and the members stand at the next day's open.
func (c *closer) reportOpening(next riskcore.View) {
	for _, a := range c.nextMarket.Accounts {
		if e := next.Exposure(a.ID); e.Margin != 0 || e.Collateral != 0 || e.Risk != 0 {
			addRow(&c.reports.Margin, marginRow{
				Account: a.ID, Margin: e.Margin, Collateral: e.Collateral, ToPost: e.Risk,
			})
		}
	}
	c.reports.AddLimits(next.Limits())
	c.reports.AddStanding(next.Market(), time.Time{})
}
