package capture

import (
	"fmt"
	"slices"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// The values of MultiLegReportingType(442).
const (
	singleSecurity = "1"
	singleLeg      = "2" // One leg is reported by itself, and any NoLegs(555) describes the spread that it is part of.
	multiLeg       = "3"
)

// legDecoder is the decoder's state for the group NoLegs(555).
type legDecoder struct {
	reportingType string // MultiLegReportingType(442)
	count         int
	kept          []riskcore.Leg                   // the finished legs, up to riskcore.MaxLegs
	ratios        [riskcore.MaxLegs]market.Numeral // LegRatioQty(623) of each kept leg
	current       openLeg
}

// openLeg is the leg that is being read.
type openLeg struct {
	riskcore.Leg
	contract contractName
	ratio    market.Numeral
	seen     tagSet
}

// readLeg reads a field of the current leg.
func (d *decoder) readLeg(f *field, value string) {
	leg := &d.legs.current
	d.rejectRepeat(&leg.seen, f)
	switch f.tag {
	case tag.LegSymbol:
		leg.contract.symbol = value
	case tag.LegSecurityID:
		leg.contract.securityID = value
	case tag.LegSecurityIDSource:
		leg.contract.source = value
	case tag.LegMaturityDate:
		d.addClaim(spread, f, claim.Claim{Topic: claim.OwnMaturity})
		leg.Maturity = d.date(f, value)
	case tag.LegStrikePrice:
		d.addClaim(spread, f, claim.Claim{Topic: claim.OwnStrike})
		leg.Strike = d.numeral(f, value)
	case tag.LegSettlDate:
		d.check(f, claim.Settles, asDate(value))
	case tag.LegLastPx:
		leg.Price = d.numeral(f, value)
	case tag.LegRatioQty:
		leg.ratio = d.numeral(f, value)
	case tag.LegQty, tag.LegLastQty:
		if leg.Quantity != "" && !leg.Quantity.Equal(market.Numeral(value)) {
			d.refuse(spread, "LegLastQty(1418) contradicts LegQty(687)")
		}
		leg.Quantity = d.numeral(f, value)
	case tag.LegSide:
		leg.Sold = enum.Side(value) == enum.Side_SELL
		if !leg.Sold && enum.Side(value) != enum.Side_BUY {
			d.refuse(spread, "LegSide(624) must be 1 or 2")
		}
	}
}

// endLeg checks that the current leg, if there is one, is complete, and keeps it.
func (d *decoder) endLeg() {
	legs := &d.legs
	if legs.count == 0 {
		return
	}
	legs.current.Symbol = d.symbolOf(&legs.current.contract, legNameFields)
	d.require(spread, &legs.current.seen, tag.LegSide, tag.LegLastPx)
	if legs.count <= riskcore.MaxLegs {
		legs.ratios[len(legs.kept)] = legs.current.ratio
		legs.kept = append(legs.kept, legs.current.Leg)
	}
	legs.current = openLeg{}
}

// finishLegs reports whether the trade is a spread, and if so gives it its legs.
func (d *decoder) finishLegs() bool {
	legs := &d.legs
	switch legs.reportingType {
	case multiLeg:
	case singleLeg:
		return false
	case singleSecurity, "":
		if legs.count > 0 {
			d.refuse(anyTrade, "NoLegs(555) gives legs, but MultiLegReportingType(442) is not 3")
		}
		return false
	default:
		d.refuse(anyTrade, "MultiLegReportingType(442) must be 1, 2 or 3")
		return false
	}
	if legs.count < 2 || legs.count > riskcore.MaxLegs {
		d.refuse(anyTrade,
			fmt.Sprintf("NoLegs(555) must be from 2 to %d when MultiLegReportingType(442) is 3", riskcore.MaxLegs))
	}
	for i := range legs.kept {
		if leg := &legs.kept[i]; leg.Quantity == "" {
			leg.Quantity = d.quantityInRatio(legs.ratios[i])
		}
	}
	d.checkSpreadEndDate()
	d.report.Legs = legs.kept
	return true
}

// quantityInRatio returns the quantity of a leg that gives none of its own. With no ratio, that is the report's.
func (d *decoder) quantityInRatio(ratio market.Numeral) market.Numeral {
	if !ratio.Valid() || !d.report.Quantity.Valid() {
		return d.report.Quantity
	}
	factor, _ := decimal.NewFromString(string(ratio))
	quantity, _ := decimal.NewFromString(string(d.report.Quantity))
	if !factor.IsPositive() {
		d.refuse(spread, "LegRatioQty(623) must be above zero: LegSide(624) gives a leg's direction")
	}
	return market.Numeral(quantity.Mul(factor).String())
}

// checkSpreadEndDate catches a spread of repos whose dates would be misread. Each leg ends on its LegSettlDate(588).
// If the report's EndDate(917) is none of those dates, the venue must have meant them as the days on which the repos
// open.
func (d *decoder) checkSpreadEndDate() {
	isLegDate := func(c claim.Claim) bool { return c.Topic == claim.Settles && c.Leg != 0 }
	isEndDate := func(c claim.Claim) bool { return isLegDate(c) && c.Date == d.report.EndDate }
	all := d.claims.all
	if d.report.EndDate != 0 && slices.ContainsFunc(all, isLegDate) && !slices.ContainsFunc(all, isEndDate) {
		d.refuse(spread, "EndDate(917) is the LegSettlDate(588) of no leg, and a leg that is a repo ends on that date")
	}
}
