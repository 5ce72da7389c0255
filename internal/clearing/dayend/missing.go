package dayend

import (
	"fmt"
	"strings"

	"github.com/riskgate/riskgate/internal/market"
)

// MissingPrice is a price or a fixing that a close needs and does not have.
type MissingPrice struct {
	Symbol market.Symbol
	Stale  bool   // set if the symbol has a previous close, but the market requires a price of today
	Fixing string // the date of the fixing, if that is what is missing
}

func (p MissingPrice) String() string {
	switch {
	case p.Fixing != "":
		return fmt.Sprintf("the fixing of %s on %s", p.Symbol, p.Fixing)
	case p.Stale:
		return "today's last price of " + string(p.Symbol)
	}
	return "a price of " + string(p.Symbol)
}

// MissingPrices is the error of a close that lacks prices or fixings.
type MissingPrices []MissingPrice

func (m MissingPrices) Error() string {
	const maxNamed = 50
	var names []string
	for _, p := range m[:min(len(m), maxNamed)] {
		names = append(names, p.String())
	}
	if len(m) > maxNamed {
		names = append(names, fmt.Sprintf("and %d more", len(m)-maxNamed))
	}
	return "the day cannot close without " + strings.Join(names, "; ")
}
