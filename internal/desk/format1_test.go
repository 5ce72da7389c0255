package desk_test

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/persistence"
)

// format1Digest returns the digest that data format 1 stored for an officer's request, given the request's JSON.
func format1Digest(request string) string {
	sum := sha256.Sum256([]byte(`["officer",` + request + `]`))
	return base64.StdEncoding.EncodeToString(sum[:])
}

// A client may retry across an upgrade. Its request must then hash to the digest that the old release stored.
func TestARequestOfFormat1IsRecognisedWhenItIsRetried(t *testing.T) {
	d := openDesk(t, vfs.NewMem(), casetest.Load(t, "decisions").Market)
	// store writes a record as the old release did. A retry that is recognised returns it, with its reason.
	store := func(key, request string) {
		record := fmt.Sprintf(`{"reason":"the original","digest":%q}`, format1Digest(request))
		must(t, d.Sequencer.WriteMetadata(persistence.MetadataRecord{Key: key, Value: []byte(record)}))
	}
	store("command/c", `{"id":"c","reason":"why","edits":[{"action":"set","table":"prices","row":{"a":"b"},"line":2}]}`)
	store("command/n", `{"id":"n","reason":"why","account":"A","symbol":"S",`+
		`"deliverables":[{"security":"B","quantity":"3","depository":"DCV"}]}`)
	store("move/m", `{"id":"m","reason":"why","action":"give_up","venue":"V","trade":"T","leg":2,"side":"sell",`+
		`"symbol":"S","expiry":"2019-03-08","strike":"1.50","from":"A","to":"B","to_member":"M","quantity":"3"}`)
	store("move/bare", `{"id":"bare","reason":"why","action":"transfer","from":"A"}`)

	command, err := d.Submit(officer, desk.Request{ID: "c", Reason: "why", Edits: []market.Edit{
		{Action: market.Set, Table: market.TablePrices, Row: map[string]string{"a": "b"}, Line: 2},
	}})
	must(t, err)
	notice, err := d.Notify(officer, nil, desk.Notice{
		ID: "n", Reason: "why", Account: "A", Symbol: "S",
		Deliverables: []desk.Deliverable{{Security: "B", Quantity: "3", Depository: "DCV"}},
	})
	must(t, err)
	expiry, err := market.ParseDate("2019-03-08")
	must(t, err)
	full, err := d.Transfer(officer, nil, desk.TransferRequest{ID: "m", Reason: "why", Terms: desk.Terms{
		Action: desk.GiveUp, Venue: "V", Trade: "T", Leg: 2, Side: desk.Sell,
		Symbol: "S", Expiry: collection.Date(expiry), Strike: "1.50", From: "A", To: "B", ToMember: "M", Quantity: "3",
	}})
	must(t, err)
	bare, err := d.Transfer(officer, nil, desk.TransferRequest{
		ID: "bare", Reason: "why", Terms: desk.Terms{Action: desk.AccountTransfer, From: "A"},
	})
	must(t, err)

	for _, header := range []desk.Header{command.Header, notice.Header, full.Header, bare.Header} {
		if header.Reason != "the original" {
			t.Errorf("a retry got %+v", header)
		}
	}
	must(t, d.Journal.Close())
}
