package capture

import (
	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// sideDecoder has the sides that have been read, and the one that is being read.
type sideDecoder struct {
	count, buyers, sellers int
	quantity               market.Numeral // SideLastQty(1009), on which the sides must agree
	usesAllocations        bool

	current    riskcore.Side
	role       claim.Side // EitherSide if it neither buys nor sells
	hasOrderID bool
}

const oneOfEach = "Side(54) must give one buyer and one seller, and NoSides(552) must be 2"

func (d *decoder) readSide(f *field, value string) {
	s := &d.sides
	if f.tag != tag.Side && s.count == 0 {
		d.reject(f.scope, fixwire.Missing, tag.Side)
		return
	}
	switch f.tag {
	case tag.Side:
		d.openSide(enum.Side(value))
	case tag.OrderID:
		if s.hasOrderID {
			d.reject(everyReport, fixwire.Repeated, f.tag)
		}
		s.hasOrderID = true
	case tag.Account:
		if s.current.Account != "" {
			d.reject(everyReport, fixwire.Repeated, f.tag)
		}
		s.current.Account = market.AccountID(d.text(value))
	case tag.SideLastQty:
		if s.quantity != "" && !s.quantity.Equal(market.Numeral(value)) {
			d.refuse(f.scope, otherQuantity)
		}
		s.quantity = market.Numeral(value)
	case tag.SideMultiLegReportingType:
		d.readSideReportingType(withoutLeadingZeros(value))
	case tag.TradeAllocIndicator:
		d.readAllocIndicator(withoutLeadingZeros(value))
	case tag.AllocAccount:
		d.claim(f, claim.Claim{Topic: claim.KnownAccount, Side: s.role, Text: d.text(value)})
	}
}

const otherQuantity = "SideLastQty(1009) must be the LastQty(32): each side takes the whole trade"

func (d *decoder) openSide(side enum.Side) {
	s := &d.sides
	s.count++
	d.party = ""
	s.current, s.hasOrderID = riskcore.Side{}, false
	switch side {
	case enum.Side_BUY, enum.Side_AS_DEFINED:
		s.role = claim.Buyer
	case enum.Side_SELL, enum.Side_OPPOSITE:
		s.role = claim.Seller
	default:
		s.role = claim.EitherSide
	}
	if side == enum.Side_AS_DEFINED || side == enum.Side_OPPOSITE {
		d.refuse(outright, "Side(54) must be 1 or 2: B and C are for a spread")
	}
}

func (d *decoder) closeSide() {
	s := &d.sides
	switch {
	case s.count == 0:
	case !s.hasOrderID && d.version == fixwire.FIX44:
		d.reject(everyReport, fixwire.Missing, tag.OrderID)
	case s.current.Account == "":
		d.reject(everyReport, fixwire.Missing, tag.Account)
	case s.role == claim.Buyer:
		d.report.Buyer = s.current
		s.buyers++
	case s.role == claim.Seller:
		d.report.Seller = s.current
		s.sellers++
	}
}

func (d *decoder) readSideReportingType(value string) {
	const contradiction = "SideMultiLegReportingType(752) contradicts MultiLegReportingType(442)"
	if value != multiLeg {
		d.refuse(spread, contradiction)
	}
	if value != singleSecurity && value != singleLeg {
		d.refuse(outright, contradiction)
	}
}

func (d *decoder) readAllocIndicator(value string) {
	switch value {
	case "0", "1": // No allocation is needed, or one is to follow.
	case "2":
		d.sides.usesAllocations = true
	default:
		d.refuse(anyTrade, "TradeAllocIndicator(826) must be one of 0, 1, 2: a report does not give a trade up")
	}
}

func (d *decoder) finishSides() {
	if !d.groups.isDeclared(fields[tag.NoSides].counts) {
		d.reject(everyReport, fixwire.Missing, tag.NoSides)
	}
	d.closeSide()
	s := &d.sides
	if s.count != 2 || s.buyers != 1 || s.sellers != 1 {
		d.refuse(everyReport, oneOfEach)
	}
	if s.quantity != "" && !s.quantity.Equal(d.report.Quantity) {
		d.refuse(anyTrade, otherQuantity)
	}
	// An allocation to an account that the clearing house does not have is the member's own record,
	// unless the report asks for its allocations to be used.
	for i := range d.claims.all {
		if c := &d.claims.all[i]; s.usesAllocations && c.Field == labelOf(tag.AllocAccount) {
			c.Topic = claim.Account
		}
	}
}
