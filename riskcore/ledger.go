package riskcore

import (
	"cmp"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// terms is a market, laid out for the check. Nothing in it changes once made, so a copy may be read from any goroutine.
type terms struct {
	market  *market.Market
	venues  map[market.VenueID]market.Venue
	rules   []contractRules      // by book.ContractNo
	limits  []*memberLimits      // of the clearing members, in the market's order
	manages func(time.Time) bool // whether moves are taken at an instant

	bySecurityID map[market.SecurityID]*market.Contract
}

func newTerms(m *market.Market) (terms, error) {
	rules, err := newContractRules(m)
	t := terms{market: m, rules: rules, venues: map[market.VenueID]market.Venue{}}
	t.bySecurityID = indexBySecurityID(m)
	t.manages, _ = window(m.Settings.ManagementHours, &m.Settings) // it names no zone
	for _, v := range m.Venues {
		t.venues[v.ID] = v
	}
	for i := range m.Members {
		if m.Members[i].Kind != market.NonClearing {
			t.limits = append(t.limits, newMemberLimits(m, i))
		}
	}
	return t, err
}

// ledger is a market, the positions held in it, and all that is derived from the two. Every account's figures
// and every member's sums always equal what a full recomputation would give.
type ledger struct {
	terms
	book       *book.Book
	calculator margin.Calculator
	calendar   *market.Calendar
	accounts   []account         // by book.AccountNo
	members    []*clearingMember // as terms.limits
	groupSpace slab.Slab[margin.GroupFigures]

	draft draft
}

// newLedger returns a ledger in which no account has been valued yet.
func newLedger(m *market.Market, b *book.Book) (ledger, error) {
	t, err := newTerms(m)
	l := ledger{terms: t, book: b, calendar: m.Calendar(), accounts: make([]account, len(m.Accounts))}
	l.calculator.Prices = margin.NewPrices(m, b)

	clearing := map[market.MemberID]*clearingMember{}
	for _, limits := range t.limits {
		clearing[limits.ID] = &clearingMember{
			memberLimits: limits, used: sums{risk: limits.unpaid}, delivering: make([]wide.Int, len(m.Delivery)),
		}
		l.members = append(l.members, clearing[limits.ID])
	}
	owners := map[market.MemberID]account{}
	for i, owner := range m.Members {
		owners[owner.ID] = account{owner: i, clearing: clearing[cmp.Or(owner.ClearingMember, owner.ID)]}
	}
	for no := range l.accounts {
		l.accounts[no] = owners[m.Accounts[no].Member]
	}
	l.valuePledges()
	l.holdDeliveries()
	return l, err
}
