package capture

import (
	"fmt"
	"slices"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// The values of MultiLegReportingType(442).
const (
	singleSecurity = "1"
	singleLeg      = "2" // One leg is reported by itself, and any NoLegs(555) describes the spread that it is part of.
	multiLeg       = "3"
)

// legDecoder has the legs that have been read, up to riskcore.MaxLegs, and the one that is being read.
type legDecoder struct {
	reportingType string
	count         int
	kept          []riskcore.Leg
	ratios        [riskcore.MaxLegs]market.Numeral

	current riskcore.Leg
	name    name
	ratio   market.Numeral
	seen    tagSet
}

func (d *decoder) openLeg() {
	l := &d.legs
	l.count++
	l.current, l.name, l.ratio, l.seen = riskcore.Leg{}, name{}, "", tagSet{}
}

// readLeg reports whether the value is well formed.
func (d *decoder) readLeg(f *field, value string) (ok bool) {
	l := &d.legs
	ok = true
	switch f.tag {
	case tag.LegSymbol:
		l.name.symbol = value
	case tag.LegSecurityID:
		l.name.securityID = value
	case tag.LegSecurityIDSource:
		l.name.source = value
	case tag.LegMaturityDate:
		l.current.Maturity, ok = readDate(value)
		d.claim(f, claim.Claim{Topic: claim.OwnMaturity})
	case tag.LegStrikePrice:
		l.current.Strike, ok = readNumeral(value)
		d.claim(f, claim.Claim{Topic: claim.OwnStrike})
	case tag.LegSettlDate:
		d.check(f, claim.Settles, asDate, value)
	case tag.LegLastPx:
		l.current.Price, ok = readNumeral(value)
	case tag.LegRatioQty:
		l.ratio, ok = readNumeral(value)
	case tag.LegQty, tag.LegLastQty:
		if l.current.Quantity != "" && !l.current.Quantity.Equal(market.Numeral(value)) {
			d.refuse(spread, "LegLastQty(1418) contradicts LegQty(687)")
		}
		l.current.Quantity, ok = readNumeral(value)
	case tag.LegSide:
		l.current.Sold = enum.Side(value) == enum.Side_SELL
		if !l.current.Sold && enum.Side(value) != enum.Side_BUY {
			d.refuse(spread, "LegSide(624) must be 1 or 2")
		}
	}
	return ok
}

func (d *decoder) closeLeg() {
	l := &d.legs
	if l.count == 0 {
		return
	}
	l.current.Symbol = d.nameContract(&l.name, legName)
	for _, t := range [...]quickfix.Tag{tag.LegSide, tag.LegLastPx} {
		if !l.seen.has(t) {
			d.reject(spread, fixwire.Missing, t)
		}
	}
	if l.count <= riskcore.MaxLegs {
		l.ratios[len(l.kept)] = l.ratio
		l.kept = append(l.kept, l.current)
	}
}

// finishLegs reports whether the trade is a spread, and if so gives it its legs.
func (d *decoder) finishLegs() bool {
	l := &d.legs
	switch l.reportingType {
	case multiLeg:
	case singleLeg:
		return false
	case singleSecurity, "":
		if l.count > 0 {
			d.refuse(anyTrade, "NoLegs(555) gives legs, but MultiLegReportingType(442) is not 3")
		}
		return false
	default:
		d.refuse(anyTrade, "MultiLegReportingType(442) must be 1, 2 or 3")
		return false
	}
	if l.count < 2 || l.count > riskcore.MaxLegs {
		d.refuse(anyTrade,
			fmt.Sprintf("NoLegs(555) must be from 2 to %d when MultiLegReportingType(442) is 3", riskcore.MaxLegs))
	}
	for i := range l.kept {
		if leg := &l.kept[i]; leg.Quantity == "" {
			leg.Quantity = d.inRatio(l.ratios[i])
		}
	}
	d.checkLabelsEndDate()
	d.report.Legs = l.kept
	return true
}

// inRatio returns the quantity of a leg that gives none of its own. With no ratio, that is the report's.
func (d *decoder) inRatio(ratio market.Numeral) market.Numeral {
	if !ratio.Valid() || !d.report.Quantity.Valid() {
		return d.report.Quantity
	}
	times, _ := decimal.NewFromString(string(ratio))
	quantity, _ := decimal.NewFromString(string(d.report.Quantity))
	if !times.IsPositive() {
		d.refuse(spread, "LegRatioQty(623) must be above zero: LegSide(624) gives a leg's direction")
	}
	return market.Numeral(quantity.Mul(times).String())
}

// checkLabelsEndDate guards a spread of repos. Each leg ends on its LegSettlDate(588), so if the report says that they
// end on some other day, those dates must be meant for the opening legs.
func (d *decoder) checkLabelsEndDate() {
	isLegDate := func(c claim.Claim) bool { return c.Topic == claim.Settles && c.Leg != 0 }
	isEndDate := func(c claim.Claim) bool { return isLegDate(c) && c.Date == d.report.EndDate }
	all := d.claims.all
	if d.report.EndDate != 0 && slices.ContainsFunc(all, isLegDate) && !slices.ContainsFunc(all, isEndDate) {
		d.refuse(spread, "EndDate(917) is the LegSettlDate(588) of no leg, and a leg that is a repo ends on that date")
	}
}
