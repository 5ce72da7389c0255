package capture

import (
	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// sideDecoder is the decoder's state for the group NoSides(552).
type sideDecoder struct {
	count           int
	quantity        market.Numeral // SideLastQty(1009), on which the sides must agree
	usesAllocations bool           // TradeAllocIndicator(826) asks for the allocations to be booked.
	current         openSide
}

// openSide is the side that is being read.
type openSide struct {
	riskcore.Side
	role       claim.Side // EitherSide if it neither buys nor sells
	hasOrderID bool
}

const otherQuantity = "SideLastQty(1009) must be the LastQty(32): each side takes the whole trade"

// readSide reads a field of the current side.
func (d *decoder) readSide(f *field, value string) {
	s := &d.sides
	if f.tag != tag.Side && s.count == 0 {
		d.reject(f.scope, fixwire.Missing, tag.Side)
		return
	}
	switch f.tag {
	case tag.Side:
		d.beginSide(enum.Side(value))
	case tag.OrderID:
		if s.current.hasOrderID {
			d.reject(everyReport, fixwire.Repeated, f.tag)
		}
		s.current.hasOrderID = true
	case tag.Account:
		if s.current.Account != "" {
			d.reject(everyReport, fixwire.Repeated, f.tag)
		}
		s.current.Account = market.AccountID(d.toUTF8(value))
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
		d.addClaim(f.scope, f, claim.Claim{Topic: claim.KnownAccount, Side: s.current.role, Text: d.toUTF8(value)})
	}
}

func (d *decoder) beginSide(side enum.Side) {
	s := &d.sides
	s.count++
	s.current = openSide{}
	d.partyID = ""
	switch side {
	case enum.Side_BUY, enum.Side_AS_DEFINED:
		s.current.role = claim.Buyer
	case enum.Side_SELL, enum.Side_OPPOSITE:
		s.current.role = claim.Seller
	}
	if side == enum.Side_AS_DEFINED || side == enum.Side_OPPOSITE {
		d.refuse(outright, "Side(54) must be 1 or 2: B and C are for a spread")
	}
}

// endSide checks that the current side, if there is one, is complete, and makes it the report's buyer or seller.
func (d *decoder) endSide() {
	switch side := &d.sides.current; {
	case d.sides.count == 0:
	case !side.hasOrderID && d.version == fixwire.FIX44:
		d.reject(everyReport, fixwire.Missing, tag.OrderID)
	case side.Account == "":
		d.reject(everyReport, fixwire.Missing, tag.Account)
	case side.role == claim.Buyer:
		d.report.Buyer = side.Side
	case side.role == claim.Seller:
		d.report.Seller = side.Side
	}
}

// readSideReportingType checks a side's own reporting type. Whether the report is a spread is not known yet, so it
// records a refusal in each scope that the value contradicts.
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

// finishSides checks the sides as a whole, once every field has been read.
func (d *decoder) finishSides() {
	if !d.groups.isDeclared(fieldsByTag[tag.NoSides].counts) {
		d.reject(everyReport, fixwire.Missing, tag.NoSides)
	}
	d.endSide()
	s := &d.sides
	if s.count != 2 || d.report.Buyer.Account == "" || d.report.Seller.Account == "" {
		d.refuse(everyReport, "Side(54) must give one buyer and one seller, and NoSides(552) must be 2")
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
