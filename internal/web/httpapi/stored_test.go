package httpapi_test

import (
	"encoding/json"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show that the desk still writes and reads the records of commands, transfers and notices that data format
// 1 had. harness_test.go explains the market, the operators and the syntax of trades and edits.

// deskRecordsFile has the metadata records that deskRequests left in the journal when the desk stored the API's own
// types, as it did in format 1. Each line is a key and its value, with every time replaced by storedTime. Never
// regenerate the file.
const (
	deskRecordsFile = "testdata/desk-metadata.txt"
	storedTime      = `"2019-01-17T00:00:00Z"`
)

// The one change since then is that a rejection's detail is structured. It is stored as a cause and a subject, which
// the API gives after the text.
var (
	storedDetails = strings.NewReplacer(
		`"account ALFA-P"`, "{"+accountCause+"}", `"clearing member ALFA"`, "{"+memberCause+"}")
	servedDetails = strings.NewReplacer(
		`"account ALFA-P"`, `"account ALFA-P",`+accountCause,
		`"clearing member ALFA"`, `"clearing member ALFA",`+memberCause)
)

const (
	accountCause = `"cause":"account","subject":{"account":"ALFA-P"}`
	memberCause  = `"cause":"clearing_member","subject":{"member":"ALFA"}`
)

var jsonTime = regexp.MustCompile(`"\d{4}-\d\d-\d\dT[^"]*"`)

// deskRequest is a POST to a path under /api/v1, with the status that it must get.
type deskRequest struct {
	who, path string
	body      any
	status    int
}

// deskRequests together use every field of a command, a transfer and a notice. Each has an id, so it can be retried.
var deskRequests = []deskRequest{
	{"officer", "/commands", `{"id":"pending","reason":"a <wire> & más","edits":[
		{"action":"deposit","table":"accounts","row":{"collateral":"5","account":"ALFA-C"}}]}`, 202},
	{"officer", "/commands", `{"id":"warned","reason":"a slip","edits":[
		{"action":"set","table":"prices","row":{"symbol":"FUT","last":"1000000"}}]}`, 202},
	{"feed", "/prices?id=feed", csv("symbol,last\nTRM,1001"), 200},
	{"nano", "/notices", `{"id":"notice","account":"NANO-P","symbol":"ECOF","deliverables":[
		{"security":"OTHER","quantity":"3.0"}]}`, 200},
	{"officer", "/notices", `{"id":"full-notice","reason":"by phone","account":"NANO-P","symbol":"ECOF",
		"deliverables":[{"security":"OTHER","quantity":"2","depository":"DCV"}]}`, 200},
	{"alfa", "/moves", `{"id":"forward","reason":"r","action":"transfer","venue":"BVC","trade":"forward","side":"buy",
		"expiry":"2019-03-13","strike":"1.50","from":"ALFA-C","to":"ALFA-P","quantity":"4.0"}`, 200},
	{"alfa", "/moves", `{"id":"spread","reason":"r","action":"transfer","venue":"BVC","trade":"spread",
		"from":"ALFA-C","to":"ALFA-P","quantity":"1"}`, 200},
	{"alfa", "/moves", `{"id":"leg","reason":"r","action":"allocate","venue":"BVC","trade":"spread","leg":2,
		"from":"ALFA-C","to":"ALFA-P","quantity":"0.5"}`, 200},
	{"alfa", "/moves", `{"id":"position","reason":"r","action":"transfer","symbol":"FUT","from":"ALFA-C",
		"to":"ALFA-P"}`, 200},
	{"officer", "/moves", `{"id":"offered","reason":"r","action":"give_up","venue":"BVC","trade":"large",
		"from":"BIG-P","to_member":"ALFA"}`, 202},
}

func (g *testGateway) sendAll(requests []deskRequest) {
	g.t.Helper()
	for _, r := range requests {
		g.call(r.who, "POST "+v1+r.path, r.body, r.status)
	}
}

// withJournal stops the gateway, and calls use with its journal open.
func (g *testGateway) withJournal(use func(*persistence.Journal)) {
	g.t.Helper()
	g.stop()
	journal, err := persistence.Open(g.config.DataDir, zerolog.Nop())
	must(g.t, err)
	_, err = journal.Recover()
	must(g.t, err)
	use(journal)
	must(g.t, journal.Close())
}

// pinnedRecords returns the values in deskRecordsFile by their keys.
func (g *testGateway) pinnedRecords() map[string]string {
	text, err := os.ReadFile(deskRecordsFile)
	must(g.t, err)
	records := map[string]string{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		records[key] = value
	}
	return records
}

func TestTheDeskStoresWhatItAlwaysHas(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.trade("ALFA-C buys 2 FUT from BIG-P", accepted)
	g.submit("officer", "deposit accounts account=ALFA-C collateral=1", 202) // it lapses
	g.offer("officer", g.trade("BIG-P buys 1 FUT from BETA-P", accepted), "BIG-P", "ALFA", "")
	g.closeDay()

	g.trade("NANO-P sells 10 ECOF to BIG-P", accepted)
	g.listBasket()
	forward := g.report("ALFA-C buys 10 NDF from BIG-P")
	large := g.report("BIG-P buys 120 FUT from BETA-P")
	spread := g.report("ALFA-C buys 2 LABEL from BIG-P")
	forward.ID = "forward"
	large.ID = "large"
	spread.ID = "spread"
	forward.Maturity--
	spread.Legs = []riskcore.Leg{
		{Symbol: "FUT", Quantity: "2", Price: "1000"},
		{Symbol: "NDF", Maturity: forward.Maturity, Quantity: "6", Price: "1000", Sold: true},
	}
	for _, r := range []riskcore.Report{forward, large, spread} {
		g.decide(r, accepted)
	}
	g.setClock("2019-01-17 19:00")
	g.sendAll(deskRequests)
	into := api.GiveIn{To: "ALFA-P"}
	pending := g.submit("officer", "deposit accounts account=BIG-P collateral=1", 202)
	g.sendAll([]deskRequest{
		{"second", pending + "/decline", api.Remark{Comment: "no wire"}, 200},
		{"alfa", "/moves/offered/accept", into, 202}, // it is over the LRI
		{"alfa", g.offer("officer", large, "BIG-P", "ALFA", "1") + "/accept", into, 200},
		{"alfa", g.offer("officer", large, "BIG-P", "ALFA", "2") + "/decline", nil, 200},
	})

	stored := map[string]string{}
	g.withJournal(func(journal *persistence.Journal) {
		for _, prefix := range []string{"command", "last-command", "move"} {
			must(t, journal.Metadata().Each(prefix, prefix+"\xff", func(r persistence.MetadataRecord) bool {
				stored[r.Key] = jsonTime.ReplaceAllString(string(r.Value), storedTime)
				return true
			}))
		}
	})
	pinned := g.pinnedRecords()
	g.expect("the keys", slices.Sorted(maps.Keys(stored)), slices.Sorted(maps.Keys(pinned)))
	for key, want := range pinned {
		g.expect(key, decode[any](g, stored[key]), decode[any](g, storedDetails.Replace(want)))
	}
}

func TestTheDeskReadsWhatItStoredBeforeAnUpgrade(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	pinned := g.pinnedRecords()
	g.withJournal(func(journal *persistence.Journal) {
		for key, value := range pinned {
			journal.Metadata().Append(persistence.MetadataRecord{Key: key, Value: []byte(value)})
		}
		must(t, journal.Sync())
	})
	g.start()

	// Had a digest changed, the retry would be refused as another request with the same id.
	g.sendAll(deskRequests)
	status := get[api.Status](g, "viewer", "/status")
	g.expect("what waits", []int{status.PendingCommands, status.OfferedGiveUps}, "[2 1]")

	// The lists were stored exactly as the API gave them, and it must still give those bytes.
	for list, path := range map[string]string{
		"commands-all":     "/commands",
		"commands-pending": "/commands?list=pending",
		"commands-feed":    "/commands?list=feed",
		"moves-all":        "/moves",
		"moves-offered":    "/moves?offered=true",
	} {
		var want []string
		for _, key := range slices.Backward(slices.Sorted(maps.Keys(pinned))) {
			if strings.HasPrefix(key, list+"/") {
				want = append(want, servedDetails.Replace(pinned[key]))
			}
		}
		field, _, _ := strings.Cut(list, "-")
		got := mapEach(get[map[string][]json.RawMessage](g, "viewer", path)[field], func(item json.RawMessage) string {
			text, err := json.Marshal(item) // which escapes HTML, as the stored JSON does
			must(t, err)
			return string(text)
		})
		g.expect(list, got, want)
	}
	approved := post[api.Command](g, "second", "/commands/pending/approve", nil, 200)
	g.expect("a command that waited across the upgrade", approved.Status, api.Applied)
}
