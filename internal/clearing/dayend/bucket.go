package dayend

import (
	"slices"

	"github.com/riskgate/riskgate/internal/fast/strictmath"
	"github.com/riskgate/riskgate/internal/market"
)

// rebucket puts each contract, and each group that has a bucket, in the bucket where it belongs on the next day (art.
// 2.5.1.4). A bucket is a group whose margin parameters apply up to some rank of expiry, tenor or duration, and a
// family is the buckets of one such scale. Rank and tenor are reviewed every day, and duration when the month changes.
func (c *closer) rebucket() {
	m := c.nextMarket
	marks := m.Marks()
	familyOf := map[market.GroupID]string{}
	families := map[string][]market.Group{} // each in ascending order
	byUpTo := func(a, b market.Group) int { return a.UpTo.Cmp(b.UpTo) }
	for _, g := range slices.SortedStableFunc(slices.Values(m.Groups), byUpTo) {
		familyOf[g.ID] = g.Family
		families[g.Family] = append(families[g.Family], g)
	}
	expiries := map[string][]market.Date{} // by family, distinct and ascending
	for _, contract := range m.Contracts {
		family := familyOf[contract.Group]
		if at, found := slices.BinarySearch(expiries[family], contract.Expiry); !found {
			expiries[family] = slices.Insert(expiries[family], at, contract.Expiry)
		}
	}

	// reassign sets *bucket to the first bucket of its family that fits, or to the last if none does.
	reassign := func(subject any, bucket *market.GroupID, fits func(upTo float64) bool) {
		var to market.GroupID
		for _, g := range families[familyOf[*bucket]] {
			to = g.ID
			if fits(g.UpTo.InexactFloat64()) {
				break
			}
		}
		if to != *bucket {
			c.logEvent(Rebucketed, subject, "from %s to %s", *bucket, to)
			*bucket = to
		}
	}
	reassignByDuration := func(subject any, bucket *market.GroupID, bond market.Symbol) {
		if marks[bond] != nil && c.nextDay.FirstOfMonth() > c.today {
			duration := modifiedDuration(m.Security(bond), marks[bond][0].Close.Float(), c.nextDay)
			reassign(subject, bucket, func(years float64) bool { return duration <= years })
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
			rank := slices.Index(expiries[family], contract.Expiry) + 1
			reassign(contract.Symbol, &contract.Group, func(lastRank float64) bool { return rank <= int(lastRank) })
		case market.ByTenor:
			start := max(c.nextDay, contract.Start)
			reassign(contract.Symbol, &contract.Group, func(months float64) bool {
				return contract.Expiry <= c.calendar.Following(start.AddMonths(int(months)))
			})
		case market.ByDuration:
			reassignByDuration(contract.Symbol, &contract.Group, contract.Symbol)
		}
	}
	for i, g := range m.Groups {
		if g.Bucket != "" {
			reassignByDuration(g.ID, &m.Groups[i].Bucket, g.Underlying)
		}
	}
}

// modifiedDuration returns the modified duration of a bond with annual coupons, at a price without accrued interest. It
// uses years of 365 days and an effective annual yield.
//
// The conversions to float64 prevent fused multiply-adds, whose results differ between processors.
func modifiedDuration(bond market.Security, cleanPrice float64, today market.Date) float64 {
	var years []float64 // until each remaining coupon, the last coupon first
	for n := 0; bond.Maturity.AddMonths(-12*n) > today; n++ {
		years = append(years, float64(bond.Maturity.AddMonths(-12*n)-today)/365)
	}
	if len(years) == 0 {
		return 0
	}
	coupon := bond.CouponPct.InexactFloat64()
	discount := func(yield float64) (presentValue, timeWeighted float64) {
		rate := strictmath.Log(1 + yield) // compounded continuously
		for i, t := range years {
			flow := coupon
			if i == 0 {
				flow += 100
			}
			discounted := flow / strictmath.Exp(rate*t)
			presentValue += discounted
			timeWeighted += float64(t * discounted)
		}
		return presentValue, timeWeighted
	}

	// Find the yield by bisection.
	dirtyPrice := cleanPrice + float64(coupon*max(0, 1-years[len(years)-1]))
	low, high := -0.5, 2.0
	for range 60 {
		middle := float64((low + high) / 2)
		if presentValue, _ := discount(middle); presentValue > dirtyPrice {
			low = middle
		} else {
			high = middle
		}
	}
	presentValue, timeWeighted := discount(low)
	return timeWeighted / presentValue / (1 + low)
}
