package desk_test

import (
	"errors"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
)

// These tests check the typed errors with which the desk refuses a bad request. The helpers are in fixture_test.go.

func TestARefusalKeepsTheProblemsOfItsEdits(t *testing.T) {
	d := openDesk(t, vfs.NewMem(), casetest.Load(t, "mixed-day").Market)
	request := newAccounts("new", 1)
	request.Edits[0].Row["collateral"] = "plenty"
	_, err := d.Submit(administrator, request)
	problems, _ := errors.AsType[table.Problems](err)
	if refusal.KindOf(err) != refusal.Invalid || len(problems) != 1 || problems[0].Column != "collateral" {
		t.Errorf("got %#v", err)
	}
	must(t, d.Journal.Close())
}

func TestATransferWithAnUnknownActionIsRefused(t *testing.T) {
	c := casetest.Load(t, "mixed-day")
	d := openDesk(t, vfs.NewMem(), c.Market)
	r := c.Reports[0]
	d.Sequencer.Decide(r)
	_, err := d.Transfer(officer, nil, desk.TransferRequest{ID: "t", Reason: "a test", Terms: desk.Terms{
		Action: "new", Venue: r.Venue, Trade: r.ID, From: r.Buyer.Account, To: r.Seller.Account,
	}})
	if refusal.KindOf(err) != refusal.Invalid || err.Error() != `"new" is not the action of a move` {
		t.Errorf("got %v", err)
	}
	must(t, d.Journal.Close())
}
