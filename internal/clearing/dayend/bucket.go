package dayend

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/fast/strictmath"
	"github.com/riskgate/riskgate/internal/market"
)

// rebucket puts each contract, or group, in the bucket that it belongs in on the next day (art. 2.5.1.4): by rank
// and by tenor every day, and by duration on a month's first business day. What is beyond the last bucket takes the
// last.
func (c *closing) rebucket() {
	m, marks := c.open, c.open.Marks()
	families, familyOf := map[string][]market.Group{}, map[market.GroupID]string{}
	for _, g := range slices.SortedStableFunc(slices.Values(m.Groups), func(a, b market.Group) int {
		return a.UpTo.Cmp(b.UpTo)
	}) {
		if g.Family != "" {
			families[g.Family], familyOf[g.ID] = append(families[g.Family], g), g.Family
		}
	}
	expiries := map[string][]market.Date{}
	for i := range m.Contracts {
		if family := familyOf[m.Contracts[i].Group]; !slices.Contains(expiries[family], m.Contracts[i].Expiry) &&
			family != "" {
			expiries[family] = append(expiries[family], m.Contracts[i].Expiry)
		}
	}
	move := func(subject any, bucket *market.GroupID, fits func(upTo float64) bool) {
		family := families[familyOf[*bucket]]
		at := slices.IndexFunc(family, func(g market.Group) bool { return fits(g.UpTo.InexactFloat64()) })
		if to := family[cmp.Or(at+1, len(family))-1].ID; to != *bucket {
			c.note(Rebucketed, subject, "from %s to %s", *bucket, to)
			*bucket = to
		}
	}
	byDuration := func(subject any, bucket *market.GroupID, bond market.Symbol) {
		if marks[bond] != nil && c.next.Time().Month() != c.today.Time().Month() {
			security := m.Securities[slices.IndexFunc(m.Securities, func(s market.Security) bool {
				return s.Symbol == bond
			})]
			duration := modifiedDuration(security, marks[bond][0].Close.Float(), c.next)
			move(subject, bucket, func(upTo float64) bool { return duration <= upTo })
		}
	}

	for i := range m.Contracts {
		contract := &m.Contracts[i]
		family := familyOf[contract.Group]
		if family == "" {
			continue
		}
		switch families[family][0].Measure {
		case market.ByRank:
			slices.Sort(expiries[family])
			move(contract.Symbol, &contract.Group, func(upTo float64) bool {
				return slices.Index(expiries[family], contract.Expiry) < int(upTo)
			})
		case market.ByTenor:
			move(contract.Symbol, &contract.Group, func(upTo float64) bool {
				return contract.Expiry <= c.calendar.Following(max(c.next, contract.Start).AddMonths(int(upTo)))
			})
		case market.ByDuration:
			byDuration(contract.Symbol, &contract.Group, contract.Symbol)
		}
	}
	for i := range m.Groups {
		if g := &m.Groups[i]; g.Bucket != "" {
			byDuration(g.ID, &g.Bucket, g.Underlying)
		}
	}
}

// modifiedDuration is that of a bond at a price without accrued interest, in years of 365 days and at an effective
// annual yield.
func modifiedDuration(bond market.Security, price float64, today market.Date) float64 {
	var years []float64 // until each coupon, the last first
	for n := 0; bond.Maturity.AddMonths(-12*n) > today; n++ {
		years = append(years, float64(bond.Maturity.AddMonths(-12*n)-today)/365)
	}
	if len(years) == 0 {
		return 0
	}
	coupon := bond.CouponPct.InexactFloat64()
	value := func(yield float64) (worth, weighted float64) {
		rate := strictmath.Log(1 + yield) // compounded continuously
		for i, t := range years {
			flow := coupon
			if i == 0 {
				flow += 100
			}
			present := flow / strictmath.Exp(rate*t)
			worth, weighted = worth+present, weighted+float64(t*present)
		}
		return worth, weighted
	}
	price += float64(coupon * max(0, 1-years[len(years)-1]))
	low, high := -0.5, 2.0
	for range 60 {
		middle := float64((low + high) / 2)
		if worth, _ := value(middle); worth > price {
			low = middle
		} else {
			high = middle
		}
	}
	worth, weighted := value(low)
	return weighted / worth / (1 + low)
}
