package alert

import (
	"fmt"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
)

// A cause is a condition that calls for an alert. These tests check which causes are found in a market, and their
// texts. fixture_test.go explains the market.

// describe returns each cause's key, followed by the text of its alert if it raises one.
func describe(causes []Cause) (lines []string) {
	for _, c := range causes {
		if c.Alert == nil {
			lines = append(lines, c.Key)
		} else {
			lines = append(lines, c.Key+": "+c.Alert.Text)
		}
	}
	return lines
}

func TestUsedPctIsRoundedDownAndCapped(t *testing.T) {
	for _, c := range []struct{ used, size, want string }{
		{"0", "0", "0.00"},
		{"1", "0", "999.99"},
		{"1", "-5", "999.99"},
		{"1", "2", "50.00"},
		{"99999", "100000", "99.99"},
		{"1e30", "1", "999.99"},
	} {
		got := UsedPct(decimal.RequireFromString(c.used), decimal.RequireFromString(c.size))
		equal(t, c.used+" of "+c.size, got, c.want)
	}
}

func TestLimitsAreEqualByValue(t *testing.T) {
	first := limitsAfterSale(t, "10")[0]
	again := limitsAfterSale(t, "10")[0]
	more := limitsAfterSale(t, "11")[0]
	equal(t, "the limit", first, "{{ALFA LRI } 10000000.00 1000000.00 10.00 normal reject}")
	equal(t, "the same use, and another", []bool{first.Equal(again), first.Equal(more)}, "[true false]")
	again.Mode = market.Alert
	equal(t, "another mode", first.Equal(again), false)
}

// FUT and its underlying, the TRM, closed at 1,000. Each multiple of 5% that a price has passed is a cause, but only
// the furthest raises an alert.
func TestAMarginCallIsRaisedAtTheFurthestMultiple(t *testing.T) {
	const text = "past the call fluctuation of group USD, 5%"
	for _, c := range []struct {
		future, underlying market.Price // in tenths
		want               []string
	}{
		{10500, 9500, nil},
		{10501, 10000, []string{`call "USD" 1: FUT has moved 5.01%, ` + text}},
		{10600, 8800, []string{`call "USD" -1`, `call "USD" -2: TRM has moved -12.00%, ` + text}},
	} {
		m := loadMarket(t)
		setLast(m, "FUT", c.future)
		setLast(m, "TRM", c.underlying)
		equal(t, fmt.Sprint(c.future, c.underlying), describe(ForPrices(m, nil)), c.want)
	}

	m := loadMarket(t)
	setLast(m, "FUT", 90000)
	equal(t, "the causes of a huge change", len(ForPrices(m, nil)), maxMultiple)
	m.Groups[0].CallFluctuationPct = decimal.Zero
	equal(t, "those with no call fluctuation", len(ForPrices(m, nil)), 0)
}

func TestAMarginCallListsTheLargestDebtFirst(t *testing.T) {
	use := func(member market.MemberID, limit market.Limit, used int64) Limit {
		return Limit{LimitKey: LimitKey{Member: member, Limit: limit}, Used: Fixed{decimal.NewFromInt(used)}}
	}
	causes := ForPrices(troubledMarket(t), []Limit{
		use("C", market.LRI, 9), use("A", market.LRI, 9), use("A", market.LMC, 500), use("B", market.LRI, 10),
		use("D", market.LRI, 0),
	})
	equal(t, "the amounts due", causes[0].Alert.Call.Due, "[{B 10.00} {A 9.00} {C 9.00}]")
}

func TestAPaymentIsLateOnlyWhileUnpaidPastItsDeadline(t *testing.T) {
	m := loadMarket(t)
	today := m.Settings.BusinessDate
	m.Payments = []market.Payment{
		{ID: "P1", Member: "ALFA", Due: today, Amount: 500_00, Paid: 500_00},
		{ID: "P2", Member: "BETA", Due: today, Amount: 500_00, Paid: 499_99},
	}
	deadline := m.Settings.Deadline(today)
	equal(t, "before the deadline", describe(ForPayments(Payments(m, deadline.Add(-time.Second)))), "[]")
	equal(t, "after it", describe(ForPayments(Payments(m, deadline.Add(time.Second)))),
		"[payment P2: BETA is late with COP 0.01, due on 2019-01-16]")
}

func TestLateDeliveriesAreBounded(t *testing.T) {
	m := troubledMarket(t)
	for i := range maxOverdue {
		pair := m.Pairs[0]
		pair.Seller = market.AccountID(fmt.Sprint("S", i))
		m.Pairs = append(m.Pairs, pair)
	}
	equal(t, "the causes", len(ForDeliveries(m, start)), maxOverdue)
}

// BETA has 100 million of capital, and needs 101 million.
func TestAShortfallOfCapitalSaysWhatIsWrong(t *testing.T) {
	m := troubledMarket(t)
	beta := &m.Members[1]
	beta.IndividualMargin = 1_500_000 * market.Peso
	equal(t, "with its margin posted", describe(ForCapital(m)), "[]")
	beta.ShortSince = m.Settings.BusinessDate - 365
	equal(t, "a year later", describe(ForCapital(m)),
		`[capital "BETA" overdue: BETA is COP 1000000.00 short of capital, and had until 2018-05-16 to restore it]`)
	beta.Capital = 0
	equal(t, "with no capital", describe(ForCapital(m)), `[capital "BETA" far_short: `+
		`BETA is COP 101000000.00 short of capital, which is more than margin can make up for]`)
}

func TestOnlyNodesInTroubleAreCauses(t *testing.T) {
	causes := ForCluster(cluster.Status{Leader: "a", Nodes: []cluster.NodeStatus{
		{Name: "a", Role: cluster.Leader, Reachable: true, State: cluster.Agrees},
		{Name: "b", Role: cluster.Follower},
		{Name: "c", Role: cluster.Follower, Reachable: true, Hindrance: cluster.DiskStalled},
		{Name: "d", Role: cluster.Follower, Reachable: true, Hindrance: cluster.Behind},
		{Name: "e", Role: cluster.Learner},
	}})
	equal(t, "the causes", describe(causes), []string{
		"node down b: node b is out of the leader's reach",
		"node down c: a write to the disk of node c has not ended",
	})
}
