package desk_test

import (
	"os"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/riskcore"
)

// A give-up passes a trade to another member, which must accept it. These tests use the members ALFA, BETA and BIG,
// whose figures are in internal/alert/testdata/market/README.md.

// offerBeyondLimit returns a desk on which BIG offers ALFA the give-up "g", a sale of 60 FUT. ALFA has already sold 60,
// so its LRI has room for only 40 more, and every acceptance is rejected.
func offerBeyondLimit(t *testing.T) *desk.Desk {
	m, _, err := market.Load(os.DirFS("../alert/testdata/market"))
	must(t, err)
	d := openDesk(t, vfs.NewMem(), m)
	t.Cleanup(func() { must(t, d.Journal.Close()) })
	for id, accounts := range map[riskcore.ReportID]struct{ buyer, seller market.AccountID }{
		"ALFA's": {"BIG-P", "ALFA-P"},
		"BIG's":  {"BETA-P", "BIG-P"},
	} {
		decision := d.Sequencer.Decide(riskcore.Report{
			Venue: "BVC", ID: id, TradeDate: m.Settings.BusinessDate, Symbol: "FUT", Quantity: "60", Price: "1000",
			Buyer: riskcore.Side{Account: accounts.buyer}, Seller: riskcore.Side{Account: accounts.seller},
		})
		if !decision.Accepted() {
			t.Fatalf("the trade %s is %v", id, decision)
		}
	}
	_, err = d.Transfer(officer, nil, desk.TransferRequest{ID: "g", Reason: "a test", Terms: desk.Terms{
		Action: desk.GiveUp, Venue: "BVC", Trade: "BIG's", From: "BIG-P", ToMember: "ALFA",
	}})
	must(t, err)
	return d
}

// A give-up is read before the desk is locked. An acceptance that went by a stale copy would reuse an earlier attempt's
// id, which the core would take for a repeat.
func TestEachOfManyAcceptancesAtOnceIsAnAttemptOfItsOwn(t *testing.T) {
	d := offerBeyondLimit(t)
	const attempts = 16
	var acceptances sync.WaitGroup
	for range attempts {
		acceptances.Go(func() {
			got, err := d.AcceptGiveUp(administrator, nil, "g", "ALFA-P")
			if err != nil || got.Status != desk.Offered || got.To != "" || got.Reviewer != "" {
				t.Errorf("got %+v and %v, want the give-up still on offer", got, err)
			}
		})
	}
	acceptances.Wait()

	declined, err := d.DeclineGiveUp(administrator, nil, "g")
	must(t, err)
	if declined.Attempts != attempts || d.OfferCount(nil) != 0 {
		t.Errorf("%d attempts were recorded, and %d give-ups are on offer", declined.Attempts, d.OfferCount(nil))
	}
}

func TestAGiveUpIsAcceptedOnlyByTheMemberThatItIsOfferedTo(t *testing.T) {
	d := offerBeyondLimit(t)
	m, err := d.Sequencer.Market()
	must(t, err)
	var directory scope.Directory
	for _, c := range []struct {
		member market.MemberID
		into   market.AccountID
		want   refusal.Kind
	}{
		{"BETA", "BETA-P", refusal.NotFound},
		{"BIG", "BIG-P", refusal.Forbidden},
		{"ALFA", "BETA-P", refusal.Invalid},
	} {
		who := operator.Identity{Name: "trader", Role: operator.Member, Member: c.member}
		_, err := d.AcceptGiveUp(who, directory.Of(m, c.member), "g", c.into)
		if refusal.KindOf(err) != c.want {
			t.Errorf("%s into %s: got %v, of kind %d; want kind %d", c.member, c.into, err, refusal.KindOf(err), c.want)
		}
	}
}
