package delivery

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// The depositories. Bonds are held at DCV and all else at Deceval, unless a seller's notice says otherwise.
const (
	DCV     market.Depository = "DCV"
	Deceval market.Depository = "DECEVAL"
)

// BasketEntry is a security that a contract's seller may deliver.
type BasketEntry struct {
	market.Deliverable
	Depository market.Depository
	// Accrued is the coupon that one contract's face value has accrued, in pesos.
	Accrued decimal.Decimal
}

// Basket returns the securities that may be delivered for a contract on the due date, the default first. A contract
// with no deliverables delivers its underlying, with no conversion factor and no accrued coupon.
func Basket(m *market.Market, c *market.Contract, due market.Date) (basket []BasketEntry) {
	for _, d := range m.Deliverables {
		if d.Symbol == c.Symbol {
			security := m.Security(d.Security)
			accrued := accruedCoupon(security, c.DeliveryUnits, due)
			basket = append(basket, BasketEntry{d, defaultDepository(security), accrued})
		}
	}
	if basket != nil {
		return basket
	}
	underlying := cmp.Or(m.GroupOf(c).Underlying, c.Symbol)
	return []BasketEntry{{
		Deliverable: market.Deliverable{
			Symbol: c.Symbol, Security: underlying, ConversionFactor: decimal.NewFromInt(1),
		},
		Depository: defaultDepository(m.Security(underlying)),
	}}
}

func defaultDepository(s market.Security) market.Depository {
	if s.Kind == market.Bond {
		return DCV
	}
	return Deceval
}

// accruedCoupon returns the interest on a bond's face value since its last annual coupon, in a year of 365 days.
func accruedCoupon(s market.Security, face market.Quantity, day market.Date) decimal.Decimal {
	if s.Kind != market.Bond || s.Maturity <= day {
		return decimal.Zero
	}
	lastCoupon := s.Maturity
	for years := 1; lastCoupon > day; years++ {
		lastCoupon = s.Maturity.AddMonths(-12 * years)
	}
	days := decimal.NewFromInt(int64(day - lastCoupon))
	return face.Decimal().Mul(s.CouponPct).Mul(days).DivRound(decimal.NewFromInt(100*365), 12)
}
