package redact_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/redact"
)

// These tests show which rows of the day-end reports the member US may see. THEM is another member, and US-P and THEM-P
// are their accounts.

func scopeOfUs() *scope.Scope {
	return new(scope.Directory).Of(&market.Market{
		Members:  []market.Member{{ID: "US"}, {ID: "THEM"}},
		Accounts: []market.Account{{ID: "US-P", Member: "US"}, {ID: "THEM-P", Member: "THEM"}},
	}, "US")
}

func TestAMemberSeesOnlyItsOwnRows(t *testing.T) {
	// The key is the account or member in the first column of those reports.
	for owner, reports := range map[string]string{
		"US-P": "settlement margin positions deliveries notices pairs transfers stress_accounts",
		"US":   "payments limits transfers stress contributions capital fees fee_totals",
	} {
		for name := range strings.FieldsSeq(reports) {
			table := dayend.Report(name).Empty()
			isOwn := redact.RowFilter(scopeOfUs(), table)
			row := slices.Repeat([]string{strings.Replace(owner, "US", "THEM", 1)}, len(table.Header))
			if isOwn(slices.Clone(row)) {
				t.Errorf("%s: another member's row is shown", name)
			}
			row[0] = owner
			if !isOwn(row) {
				t.Errorf("%s: the row of %s is hidden", name, owner)
			}
		}
	}
}

func TestAPairHidesItsOtherSide(t *testing.T) {
	isOwn := redact.RowFilter(scopeOfUs(), dayend.Pairs.Empty())
	if row := []string{"THEM-P", "US-P"}; !isOwn(row) || !slices.Equal(row, []string{"", "US-P"}) {
		t.Errorf("got %q", row)
	}
}

func TestReportsThatBelongToNoMember(t *testing.T) {
	for _, r := range []dayend.Report{dayend.Payers, dayend.Events, dayend.Fund, "unknown"} {
		if redact.RowFilter(scopeOfUs(), r.Empty()) != nil {
			t.Errorf("a member may see %s", r)
		}
	}
	for _, r := range []dayend.Report{dayend.Prices, dayend.Baskets} {
		if !redact.RowFilter(scopeOfUs(), r.Empty())([]string{"TRMH19F"}) {
			t.Errorf("a member may not see %s", r)
		}
	}
}
