package desk

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
)

// authorise refuses an effect that is beyond an operator's role.
func authorise(who operator.Identity, e market.Effect) error {
	layout, _ := e.Table.Layout()
	switch {
	case who.Role == operator.Administrator:
	case who.Role == operator.PriceFeed && e.Table == market.TablePrices && e.Implausible:
		// Nobody would see a feed's price before it is in force.
		return refusal.Invalid.Errorf("%s; if it is right, an officer must send it", e.Advice())
	case who.Role == operator.PriceFeed && e.Table == market.TablePrices:
	case who.Role != operator.Officer:
		return refusal.Forbidden.Errorf("the %s role may not change %s", who.Role, e.Table)
	case e.New && !officerMayChange(e.Table, layout.Key[0]):
		return refusal.Forbidden.Errorf("only an administrator may add to %s", e.Table)
	case !officerMayChange(e.Table, e.Column):
		return refusal.Forbidden.Errorf("only an administrator may change %s in %s", e.Column, e.Table)
	}
	return nil
}

func officerMayChange(t market.Table, column string) bool {
	return t.Column(column).Has(market.ByOfficer)
}
