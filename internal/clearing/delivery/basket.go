package delivery

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Where each kind of asset is held, unless a seller's notice says otherwise.
const (
	DCV     market.Depository = "DCV"
	Deceval market.Depository = "DECEVAL"
)

// Choice is something that a contract's seller may deliver.
type Choice struct {
	market.Deliverable
	Depository market.Depository
	// Accrued is the coupon on one contract's face value, in pesos.
	Accrued decimal.Decimal
}

// Basket returns a contract's deliverables on a day, the default first. A contract that has none listed delivers its
// underlying, at its plain price.
func Basket(m *market.Market, c *market.Contract, due market.Date) (choices []Choice) {
	for _, d := range m.Deliverables {
		if d.Symbol == c.Symbol {
			security := securityOf(m, d.Security)
			choices = append(choices, Choice{d, depositoryOf(security), accrued(security, c.DeliveryUnits, due)})
		}
	}
	if choices != nil {
		return choices
	}
	plain := market.Deliverable{
		Symbol: c.Symbol, Security: groupOf(m, c).Underlying, ConversionFactor: decimal.NewFromInt(1),
	}
	if plain.Security == "" {
		plain.Security = c.Symbol
	}
	return []Choice{{Deliverable: plain, Depository: depositoryOf(securityOf(m, plain.Security))}}
}

func groupOf(m *market.Market, c *market.Contract) market.Group {
	return m.GroupsInForce()[slices.IndexFunc(m.Groups, func(g market.Group) bool { return g.ID == c.Group })]
}

func securityOf(m *market.Market, symbol market.Symbol) (found market.Security) {
	if at := slices.IndexFunc(m.Securities, func(s market.Security) bool { return s.Symbol == symbol }); at >= 0 {
		found = m.Securities[at]
	}
	return found
}

func depositoryOf(s market.Security) market.Depository {
	if s.Kind == market.Bond {
		return DCV
	}
	return Deceval
}

// accrued is the coupon on a face value for the days since the last one, in a year of 365.
func accrued(s market.Security, face market.Quantity, day market.Date) decimal.Decimal {
	if s.Kind != market.Bond || s.Maturity <= day {
		return decimal.Zero
	}
	years := s.Maturity.Time().Year() - day.Time().Year()
	if s.Maturity.AddMonths(-12*years) > day {
		years++
	}
	days := decimal.NewFromInt(int64(day - s.Maturity.AddMonths(-12*years)))
	return face.Decimal().Mul(s.CouponPct).Mul(days).DivRound(decimal.NewFromInt(100*365), 12)
}

// cash is what the buyer pays for one contract (art. 2.4.4.18).
func (c *Choice) cash(contract *market.Contract, price market.Price) decimal.Decimal {
	return c.ConversionFactor.Mul(price.Decimal()).Mul(contract.Multiplier).Add(c.Accrued)
}
