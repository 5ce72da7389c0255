package capture

import (
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
)

// contractName is how a report or a leg names its contract, in the venue's own bytes.
type contractName struct{ symbol, securityID, source string }

func (n *contractName) hasSymbol() bool { return n.symbol != "" && n.symbol != noSymbol }

// nameFields has the tags that a contractName is read from, and the scopes of its checks.
type nameFields struct {
	symbol, securityID, source quickfix.Tag
	// requiredIn is the scope in which a name must be given, and checkedIn the one in which it must be a contract's.
	requiredIn, checkedIn scope
}

var (
	reportNameFields = nameFields{tag.Symbol, tag.SecurityID, tag.SecurityIDSource, everyReport, outright}
	legNameFields    = nameFields{tag.LegSymbol, tag.LegSecurityID, tag.LegSecurityIDSource, spread, spread}
)

// symbolOf returns a name's symbol or, if it has none, its security id, which the core then looks up.
// It also records the claim that a security id makes.
func (d *decoder) symbolOf(name *contractName, from nameFields) market.Symbol {
	if name.securityID == "" {
		if name.symbol == "" {
			d.reject(from.requiredIn, fixwire.Missing, from.symbol)
		}
		return market.Symbol(d.toUTF8(name.symbol))
	}
	id := d.toUTF8(name.securityID)
	switch name.source {
	case "4":
		d.addClaim(from.checkedIn, fieldsByTag[from.securityID], claim.Claim{Topic: claim.ISIN, Text: id})
	case "", "8", "H", "M": // the exchange's symbol, the clearing house's id, the marketplace's id
		d.addClaim(from.checkedIn, fieldsByTag[from.securityID], claim.Claim{Topic: claim.SecurityID, Text: id})
	default: // The market has no ids of such a source, so they can neither name a contract nor contradict a symbol.
		if !name.hasSymbol() {
			d.refuse(from.checkedIn, labelOf(from.source)+" must be one of 4, 8, H, M to name a contract")
		}
	}
	if name.hasSymbol() {
		return market.Symbol(d.toUTF8(name.symbol))
	}
	return market.Symbol(id)
}
