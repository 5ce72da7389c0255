package capture

import (
	"slices"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// maxClaims bounds the fields of a report that are checked against the market, which is done with the core held.
const maxClaims = 256

// claimList is the claims that a report has made so far, and the scope of each.
type claimList struct {
	all    []claim.Claim
	scopes [maxClaims]scope
}

// claim records what a field says.
func (d *decoder) claim(f *field, c claim.Claim) { d.claimIn(f.scope, f, c) }

func (d *decoder) claimIn(s scope, f *field, c claim.Claim) {
	const usual = 8
	list := &d.claims
	switch {
	case s == spread && d.legs.count > riskcore.MaxLegs:
		return // The spread is refused.
	case len(list.all) == maxClaims:
		d.reject(s, fixwire.TooMany, f.tag)
		return
	case list.all == nil:
		list.all = make([]claim.Claim, 0, usual)
	}
	c.Field = f.label
	if s == spread {
		c.Leg = d.legs.count
	}
	list.scopes[len(list.all)] = s
	list.all = append(list.all, c)
}

// ownTerms are the claims of an outright that has a date or a strike. They have no value, so all reports can share
// them.
var ownTerms = []claim.Claim{
	{Topic: claim.OwnMaturity, Field: labelOf(tag.MaturityDate)},
	{Topic: claim.OwnEndDate, Field: labelOf(tag.EndDate)},
	{Topic: claim.OwnStrike, Field: labelOf(tag.StrikePrice)},
}

// finishClaims returns the claims that bear on the report.
func (d *decoder) finishClaims(applies *[scopes]bool) []claim.Claim {
	kept := d.claims.all[:0]
	for i, c := range d.claims.all {
		// An annulment is recorded under its contract's symbol, however it names that.
		if s := d.claims.scopes[i]; applies[s] || !applies[anyTrade] && s == outright && c.Topic.IsName() {
			kept = append(kept, c)
		}
	}
	r := &d.report
	hasOwnTerms := applies[outright] && (r.Maturity != 0 || r.EndDate != 0 || r.Strike != "")
	switch {
	case hasOwnTerms && len(kept) == 0:
		return slices.Clip(ownTerms)
	case hasOwnTerms:
		return append(kept, ownTerms...)
	case len(kept) == 0:
		return nil
	}
	return kept
}

// name is how a report or a leg names its contract, in the venue's own bytes.
type name struct{ symbol, securityID, source string }

func (n *name) hasSymbol() bool { return n.symbol != "" && n.symbol != noSymbol }

// nameFields says where a name comes from.
type nameFields struct {
	symbol, securityID, source quickfix.Tag
	// requiredIn has the reports that need the name, and checkedIn those in which it is that of a contract.
	requiredIn, checkedIn scope
}

var (
	reportName = nameFields{tag.Symbol, tag.SecurityID, tag.SecurityIDSource, everyReport, outright}
	legName    = nameFields{tag.LegSymbol, tag.LegSecurityID, tag.LegSecurityIDSource, spread, spread}
)

// nameContract returns the symbol, or else the security id, which the core then looks up.
func (d *decoder) nameContract(n *name, from nameFields) market.Symbol {
	if n.securityID == "" {
		if n.symbol == "" {
			d.reject(from.requiredIn, fixwire.Missing, from.symbol)
		}
		return market.Symbol(d.text(n.symbol))
	}
	id := d.text(n.securityID)
	switch n.source {
	case "4":
		d.claimIn(from.checkedIn, fields[from.securityID], claim.Claim{Topic: claim.ISIN, Text: id})
	case "", "8", "H", "M": // the exchange's symbol, the clearing house's id, the marketplace's id
		d.claimIn(from.checkedIn, fields[from.securityID], claim.Claim{Topic: claim.SecurityID, Text: id})
	default: // The market has no ids of such a source, so they can neither name a contract nor contradict a symbol.
		if !n.hasSymbol() {
			d.refuse(from.checkedIn, labelOf(from.source)+" must be one of 4, 8, H, M to name a contract")
		}
	}
	if n.hasSymbol() {
		return market.Symbol(d.text(n.symbol))
	}
	return market.Symbol(id)
}
