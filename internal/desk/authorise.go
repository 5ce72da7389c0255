package desk

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
)

// authorise refuses an effect that is beyond an operator's role. An administrator may change anything, an officer the
// columns marked market.ByOfficer, and a price feed only prices.
func authorise(who operator.Identity, e market.Effect) error {
	layout, _ := e.Table.Layout()
	isFeedPrice := who.Role == operator.PriceFeed && e.Table == market.TablePrices
	switch {
	case isFeedPrice && e.Implausible:
		// A feed's price comes into force with nobody having looked at it.
		return refusal.Invalid.Errorf("%s; if it is right, an officer must send it", e.Advice())
	case isFeedPrice, who.Role == operator.Administrator:
	case who.Role != operator.Officer:
		return refusal.Forbidden.Errorf("the %s role may not change %s", who.Role, e.Table)
	case e.New && !e.Table.Column(layout.Key[0]).Has(market.ByOfficer): // The key's traits say who may add a row.
		return refusal.Forbidden.Errorf("only an administrator may add to %s", e.Table)
	case !e.Table.Column(e.Column).Has(market.ByOfficer):
		return refusal.Forbidden.Errorf("only an administrator may change %s in %s", e.Column, e.Table)
	}
	return nil
}
