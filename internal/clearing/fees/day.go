// Package fees charges the members for a day's activity by the market's tariff (art. 1.10.1.1 of 2019). A month's
// statement is the sum of the statements of its days.
package fees

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

var one = decimal.NewFromInt(1)

// Day collects the charges of one close. In a market with no tariff it charges nothing.
type Day struct {
	Statement Statement
	// Unpriced has the symbols that were traded but that no fee applies to.
	Unpriced map[market.Symbol]bool

	market       *market.Market
	tariff       tariff
	month        market.Date     // the first day of the business date's month
	calendarDays decimal.Decimal // from the business date until the next business day
	members      map[market.MemberID]market.Member
	marks        map[market.Symbol]market.Marks
	contractFees map[contractCharge]*fee // a cache of tariff.find
	// bases is the market's table of fee bases, which each close updates and passes on. For each month it has the
	// volumes that choose the tiers, the prices that value contracts, and which monthly charges have been made.
	bases map[basisKey]decimal.Decimal
}

type basisKey struct {
	month   market.Date
	basis   market.FeeID
	subject string
}

type contractCharge struct {
	market.Charge
	market.Symbol
}

// NewDay begins the charges for a market's business date. next is the following business day.
func NewDay(m *market.Market, next market.Date) *Day {
	today := m.Settings.BusinessDate
	d := &Day{
		Statement:    Statement{},
		Unpriced:     map[market.Symbol]bool{},
		market:       m,
		tariff:       m.Tariff,
		month:        today.FirstOfMonth(),
		calendarDays: decimal.NewFromInt(int64(next - today)),
		members:      map[market.MemberID]market.Member{},
		marks:        m.Marks(),
		contractFees: map[contractCharge]*fee{},
		bases:        map[basisKey]decimal.Decimal{},
	}
	for _, member := range m.Members {
		d.members[member.ID] = member
	}
	for _, b := range m.FeeBases {
		d.bases[basisKey{b.Month, b.Basis, b.Subject}] = b.Value
	}
	// Fix the month's prices even for contracts that do not trade today. Only at a month's first close is the previous
	// close the last one of the month before.
	for _, c := range m.Contracts {
		if f := d.contractFee(market.ForClearing, &c); f != nil && f.Per == market.PerMillion {
			d.monthlyPrice(f, &c)
		}
	}
	return d
}

// contractFee returns the fee for a charge on a contract, or nil.
func (d *Day) contractFee(charge market.Charge, c *market.Contract) *fee {
	key := contractCharge{charge, c.Symbol}
	f, cached := d.contractFees[key]
	if !cached {
		f = d.tariff.find(charge, string(c.Symbol))
		d.contractFees[key] = f
	}
	return f
}

// memberFee returns the fee for a charge on a member, which goes by the member's kind, or nil.
func (d *Day) memberFee(charge market.Charge, member market.MemberID) *fee {
	return d.tariff.find(charge, string(d.members[member].Kind))
}

// monthlyPrice returns the price at which a contract is valued this month: the price entered for its fee, or else its
// underlying's, or else its own. A symbol's price is its previous close when first asked for, and is kept in bases.
func (d *Day) monthlyPrice(f *fee, c *market.Contract) decimal.Decimal {
	wholeFee := market.Symbol(f.Fee)
	for _, subject := range []market.Symbol{wholeFee, d.market.GroupOf(c).Underlying, c.Symbol} {
		key := basisKey{d.month, market.PriceBasis, string(subject)}
		if price, fixed := d.bases[key]; fixed {
			return price
		}
		if marks := d.marks[subject]; marks != nil && subject != wholeFee {
			d.bases[key] = marks[0].Close.Decimal()
			return d.bases[key]
		}
	}
	return decimal.Zero // The contract has never had a price, so nobody holds it.
}

// measure converts a number of contracts into the measure that a fee's rate is quoted in.
func (d *Day) measure(f *fee, member market.MemberID, c *market.Contract, quantity decimal.Decimal) decimal.Decimal {
	units := quantity.Mul(c.Multiplier)
	switch f.Per {
	case market.PerUnit:
		return units
	case market.PerBillion:
		return units.Shift(-9)
	case market.PerMillion:
		return units.Mul(d.monthlyPrice(f, c)).Shift(-6)
	case market.PerClearing:
		if clearing := d.contractFee(market.ForClearing, c); clearing != nil {
			return d.measure(clearing, member, c, quantity).Mul(d.rate(clearing, member))
		}
		return decimal.Zero
	}
	return quantity
}

// volumeKey returns the key in bases of a month's volume under a fee. A clearing member shares one volume with the
// members that it clears for.
func (d *Day) volumeKey(month market.Date, f *fee, member market.MemberID) basisKey {
	return basisKey{month, f.Fee, string(cmp.Or(d.members[member].ClearingMember, member))}
}

// rate returns a member's rate under a fee, which goes by last month's volume.
func (d *Day) rate(f *fee, member market.MemberID) decimal.Decimal {
	return d.tariff.rate(f, d.bases[d.volumeKey(d.month.AddMonths(-1), f, member)])
}

// charge adds a line to the statement, unless the fee is nil or the base is zero.
func (d *Day) charge(f *fee, member market.MemberID, base decimal.Decimal) {
	if f == nil || base.IsZero() {
		return
	}
	if f.Per == market.PerWage {
		base = base.Mul(d.market.Settings.Figure(market.MinimumWage))
	}
	rate := d.rate(f, member)
	d.Statement.Add(Line{
		Member: member, Fee: f.Fee, Charge: f.Charge, Per: f.Per,
		Base: base, Rate: rate, Amount: base.Mul(rate),
	})
}

// ChargeContracts charges for the delivery, transfer or sweep of a position. The quantity's sign is ignored.
func (d *Day) ChargeContracts(
	charge market.Charge, member market.MemberID, c *market.Contract, quantity market.Quantity,
) {
	if f := d.contractFee(charge, c); f != nil {
		d.charge(f, member, d.measure(f, member, c, quantity.Decimal().Abs()))
	}
}

// ChargeRepo charges for a repo that stays open until the next business day, by the cash of its return leg.
func (d *Day) ChargeRepo(member market.MemberID, c *market.Contract, cash decimal.Decimal) {
	millions := cash.Abs().Shift(-6)
	d.charge(d.contractFee(market.ForRepo, c), member, millions.Mul(d.calendarDays))
}

// ChargeLateEvent charges a member for missing the deadline of a payment or a delivery.
func (d *Day) ChargeLateEvent(member market.MemberID) {
	d.charge(d.memberFee(market.ForLateEvent, member), member, one)
}
