package dayend

import (
	"fmt"
	"strings"

	"github.com/riskgate/riskgate/internal/market"
)

// MissingPrice is a price that a close needs.
type MissingPrice struct {
	Symbol market.Symbol
	Stale  bool   // the symbol has a previous close, but the market requires a price of today
	Fixing string // if what is missing is an index's fixing, its date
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

// MissingPrices refuses a close.
type MissingPrices []MissingPrice

func (m MissingPrices) Error() string {
	const listed = 50
	var names []string
	for _, p := range m[:min(len(m), listed)] {
		names = append(names, p.String())
	}
	if len(m) > listed {
		names = append(names, fmt.Sprintf("and %d more", len(m)-listed))
	}
	return "the day cannot close without " + strings.Join(names, "; ")
}
