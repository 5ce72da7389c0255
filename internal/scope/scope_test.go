package scope

import (
	"fmt"
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// A scope is the members and accounts that a member's operator may see.

// newMarket returns a market with the clearing members ALFA and BETA, and NANO, for which ALFA clears.
func newMarket() *market.Market {
	return &market.Market{
		Members: []market.Member{{ID: "ALFA"}, {ID: "BETA"}, {ID: "NANO", ClearingMember: "ALFA"}},
		Accounts: []market.Account{
			{ID: "ALFA-P", Member: "ALFA"}, {ID: "BETA-P", Member: "BETA"}, {ID: "NANO-P", Member: "NANO"},
			{ID: "ALFA-C", Member: "ALFA"},
		},
	}
}

// contents lists the members in a scope, and then its accounts. It tries every id, and some that do not exist, both as
// a member and as an account.
func contents(s *Scope) string {
	var members, accounts []string
	for _, id := range []string{"", "ALFA", "BETA", "NANO", "ALFA-P", "ALFA-C", "BETA-P", "NANO-P", "NEW"} {
		if s.HasMember(market.MemberID(id)) {
			members = append(members, id)
		}
		if s.HasAccount(market.AccountID(id)) {
			accounts = append(accounts, id)
		}
	}
	return fmt.Sprintf("%q %q", members, accounts)
}

func TestAScopeIsAMemberAndThoseThatItClearsFor(t *testing.T) {
	var d Directory
	for member, want := range map[market.MemberID]string{
		"ALFA":    `["ALFA" "NANO"] ["ALFA-P" "ALFA-C" "NANO-P"]`,
		"BETA":    `["BETA"] ["BETA-P"]`,
		"NANO":    `["NANO"] ["NANO-P"]`,
		"UNKNOWN": `[] []`,
		"":        `[] []`, // It must not match the empty ClearingMember of the clearing members.
	} {
		if got := contents(d.Of(newMarket(), member)); got != want {
			t.Errorf("%q: got %s, want %s", member, got, want)
		}
	}
}

func TestTheNilScopeHasEverything(t *testing.T) {
	var all *Scope
	if !all.HasMember("ANY") || !all.HasAccount("ANY") {
		t.Error("something is outside the whole market")
	}
}

func TestTheDirectoryFollowsTheMarket(t *testing.T) {
	var d Directory
	earlier, later := newMarket(), newMarket()
	before := d.Of(earlier, "BETA")
	later.Members[2].ClearingMember = "BETA"
	later.Accounts = append(later.Accounts, market.Account{ID: "NEW", Member: "ALFA"})

	for _, c := range []struct{ what, got, want string }{
		{"ALFA", contents(d.Of(later, "ALFA")), `["ALFA"] ["ALFA-P" "ALFA-C" "NEW"]`},
		{"BETA", contents(d.Of(later, "BETA")), `["BETA" "NANO"] ["BETA-P" "NANO-P"]`},
		{"BETA's earlier scope", contents(before), `["BETA"] ["BETA-P"]`},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %s, want %s", c.what, c.got, c.want)
		}
	}

	// The index is now of the later market, and must still serve the earlier one.
	for m, want := range map[*market.Market][]market.AccountID{
		earlier: {"ALFA-P", "ALFA-C"}, later: {"ALFA-P", "ALFA-C", "NEW"},
	} {
		var got []market.AccountID
		for _, a := range d.Accounts(m, "ALFA") {
			got = append(got, a.ID)
		}
		if !slices.Equal(got, want) {
			t.Errorf("ALFA owns %v, want %v", got, want)
		}
	}
}
