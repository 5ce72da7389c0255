// Package fees prices what the members did on a day by the market's tariff (art. 1.10.1.1 of 2019).
// A month's statement is the sum of its days'.
package fees

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

const baseDecimals = 6

// Day is the charges of one close. With no tariff it charges nothing.
type Day struct {
	Statement
	// Unpriced has the symbols that were traded, and that no fee applies to.
	Unpriced map[market.Symbol]bool

	market *market.Market
	tariff tariff
	month  market.Date
	// days is the calendar days until the next close's.
	days    decimal.Decimal
	members map[market.MemberID]*market.Member
	marks   map[market.Symbol]market.Marks
	bases   map[basisKey]decimal.Decimal
	found   map[lookup]*fee
}

type basisKey struct {
	month   market.Date
	basis   market.FeeID
	subject string
}

type lookup struct {
	market.Charge
	market.Symbol
}

// NewDay begins the charges of a market's business date, which lasts until next.
func NewDay(m *market.Market, next market.Date) *Day {
	today := m.Settings.BusinessDate
	d := &Day{
		market: m, tariff: newTariff(m.Tariff), month: today.FirstOfMonth(),
		days: decimal.NewFromInt(int64(next - today)), marks: m.Marks(),
		Unpriced: map[market.Symbol]bool{}, members: map[market.MemberID]*market.Member{},
		bases: map[basisKey]decimal.Decimal{}, found: map[lookup]*fee{},
	}
	for i := range m.Members {
		d.members[m.Members[i].ID] = &m.Members[i]
	}
	for _, b := range m.FeeBases {
		d.bases[basisKey{b.Month, b.Basis, b.Subject}] = b.Value
	}
	// At a month's first close, the previous close is the last of the month before. It is kept for the rest of the
	// month.
	for i := range m.Contracts {
		if f := d.feeOf(market.ForClearing, &m.Contracts[i]); f != nil && f.Per == market.PerMillion {
			d.price(f, &m.Contracts[i])
		}
	}
	return d
}

func (d *Day) feeOf(charge market.Charge, c *market.Contract) *fee {
	f, known := d.found[lookup{charge, c.Symbol}]
	if !known {
		f = d.tariff.find(charge, string(c.Symbol))
		d.found[lookup{charge, c.Symbol}] = f
	}
	return f
}

// price is what a contract is valued at this month: the price entered for its fee, or else its underlying's, or else
// its own.
func (d *Day) price(f *fee, c *market.Contract) decimal.Decimal {
	underlying := d.market.Groups[slices.IndexFunc(d.market.Groups, func(g market.Group) bool {
		return g.ID == c.Group
	})].Underlying
	for _, subject := range [...]market.Symbol{market.Symbol(f.Fee), underlying, c.Symbol} {
		key := basisKey{d.month, market.PriceBasis, string(subject)}
		if price, known := d.bases[key]; known {
			return price
		} else if marks := d.marks[subject]; marks != nil && subject != market.Symbol(f.Fee) {
			d.bases[key] = marks[0].Close.Decimal()
			return d.bases[key]
		}
	}
	return decimal.Zero // it has never had a price, so nobody holds it
}

// measure returns a number of contracts in a fee's measure.
func (d *Day) measure(f *fee, member market.MemberID, c *market.Contract, quantity decimal.Decimal) decimal.Decimal {
	switch f.Per {
	case market.PerUnit:
		return quantity.Mul(c.Multiplier)
	case market.PerBillion:
		return quantity.Mul(c.Multiplier).Shift(-9)
	case market.PerMillion:
		return quantity.Mul(c.Multiplier).Mul(d.price(f, c)).Shift(-6)
	case market.PerClearing:
		if clearing := d.feeOf(market.ForClearing, c); clearing != nil {
			return d.measure(clearing, member, c, quantity).Mul(d.rate(clearing, member))
		}
		return decimal.Zero
	}
	return quantity
}

// volume names the volume of a member's whole clearing structure under a fee.
func (d *Day) volume(month market.Date, f *fee, member market.MemberID) basisKey {
	return basisKey{month, f.Fee, string(cmp.Or(d.members[member].ClearingMember, member))}
}

func (d *Day) rate(f *fee, member market.MemberID) decimal.Decimal {
	return f.rateAt(d.bases[d.volume(d.month.AddMonths(-1), f, member)])
}

func (d *Day) charge(f *fee, member market.MemberID, base decimal.Decimal) {
	if f == nil || base.IsZero() {
		return
	} else if f.Per == market.PerWage {
		base = base.Mul(d.market.Settings.Figure(market.MinimumWage))
	}
	rate := d.rate(f, member)
	d.Add(Line{member, f.Fee, f.Charge, f.Per, base, rate, base.Mul(rate)})
}

// Contracts charges for a delivery, a transfer or a sweep of so many.
func (d *Day) Contracts(charge market.Charge, member market.MemberID, c *market.Contract, quantity market.Quantity) {
	if f := d.feeOf(charge, c); f != nil {
		d.charge(f, member, d.measure(f, member, c, quantity.Decimal().Abs()))
	}
}

// Repo charges for a lot that stays open until the next business day, by the cash of its return leg.
func (d *Day) Repo(member market.MemberID, c *market.Contract, pesos decimal.Decimal) {
	d.charge(d.feeOf(market.ForRepo, c), member, pesos.Abs().Shift(-6).Mul(d.days))
}

// LateEvent charges for one.
func (d *Day) LateEvent(member market.MemberID) {
	d.charge(d.tariff.find(market.ForLateEvent, string(d.members[member].Kind)), member, decimal.NewFromInt(1))
}

// payments charges a late event on the day that a payment is due, and interest for each calendar day that it is
// overdue, or for one if it came later that day.
func (d *Day) payments() {
	for _, p := range d.market.Payments {
		if p.Due > d.market.Settings.BusinessDate {
			continue
		}
		pesoDays := p.Unpaid().Decimal().Mul(d.days)
		if d.market.FellDue(p.Due) && p.Unpaid()+p.PaidLate > 0 {
			d.LateEvent(p.Member)
			pesoDays = pesoDays.Add(p.PaidLate.Decimal())
		}
		d.charge(d.tariff.find(market.ForLateInterest, string(d.members[p.Member].Kind)), p.Member,
			pesoDays.Div(decimal.NewFromInt(100*365)))
	}
}

// firstThisMonth reports whether something has yet to be charged this month, and records that it now is.
func (d *Day) firstThisMonth(basis market.FeeID, subject string) bool {
	key := basisKey{d.month, basis, subject}
	_, charged := d.bases[key]
	d.bases[key] = decimal.NewFromInt(1)
	return !charged
}

// Close adds the fixed charges and those for late payments, and puts in the next day's market what that needs.
func (d *Day) Close(open *market.Market) {
	d.payments()
	for _, m := range d.market.Members {
		if f := d.tariff.find(market.ForMaintenance, string(m.Kind)); f != nil && m.Status != market.Excluded &&
			d.firstThisMonth(f.Fee, string(m.ID)) {
			d.charge(f, m.ID, decimal.NewFromInt(1))
		}
	}
	next := open.Settings.BusinessDate
	open.Charges = slices.DeleteFunc(slices.Clone(d.market.Charges), func(c market.ExtraCharge) (ended bool) {
		if c.Start > d.market.Settings.BusinessDate {
			return false
		}
		f := d.tariff.named(c.Fee)
		if f.Charge == market.ForOnce ||
			(c.End == 0 || c.End >= d.month) && d.firstThisMonth(market.EntryBasis, string(c.ID)) {
			d.charge(f, c.Member, c.Quantity)
		}
		return f.Charge == market.ForOnce || c.End != 0 && c.End < next.FirstOfMonth()
	})
	open.FeeBases = nil
	for _, key := range slices.SortedFunc(maps.Keys(d.bases), func(a, b basisKey) int {
		return cmp.Or(cmp.Compare(a.month, b.month), cmp.Compare(a.basis, b.basis), cmp.Compare(a.subject, b.subject))
	}) {
		if key.month >= next.FirstOfMonth().AddMonths(-1) {
			open.FeeBases = append(open.FeeBases, market.FeeBasis{
				Month: key.month, Basis: key.basis, Subject: key.subject, Value: d.bases[key].Round(9),
			})
		}
	}
}
