package gateway_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

// This file is the fixture for tests of what a trade report means. The venue BVC reports to a gateway on the sample
// market, whose business date is 2019-01-16, and M001-P and M002-P are the own accounts of two large members.
//
// A test writes a report as changes to an ordinary one (see compose), and an answer as the fields that it must have.
// Both are FIX fields with | in place of SOH: "32=3|" changes the quantity, LastQty(32), to 3. The commonest tags in
// answers are MsgType(35), Text(58), ExecType(150), TradeReportID(571), the registration number in
// SecondaryTradeReportID(818), and TrdRptStatus(939), which is 0 for accepted and 1 for rejected.

// The ISINs that the tests give to two of the sample market's contracts.
const (
	bondISIN   = "COL17CT02385"
	futureISIN = "COTRMM19F001"
)

// certificationMarket is the sample market with one venue for every kind of contract, and an account with an Ñ.
func certificationMarket(t *testing.T, version market.FIXVersion) *market.Market {
	t.Helper()
	m, err := sample.Load()
	must(t, err)
	m.Venues[0].Kinds = []market.Kind{market.Future, market.Call, market.Put, market.Forward, market.Repo}
	m.Venues[0].FIXVersion = version
	m.Accounts = append(m.Accounts, market.Account{
		ID: "NIÑO-1", Member: "M001", Kind: market.ClientAccount, Collateral: 1e12,
	})
	isins := map[market.Symbol]market.SecurityID{"TFIT16240724": bondISIN, "TRMM19F": futureISIN}
	for i := range m.Contracts {
		m.Contracts[i].SecurityID = isins[m.Contracts[i].Symbol]
	}
	return m
}

// certification is a session of the venue BVC and an API client, both on a gateway that has the certificationMarket.
type certification struct {
	*venuetest.Venue
	t    *testing.T
	desk *client.Client
	ids  int // how many ids newID has returned
}

// inBothVersions runs a test on FIX 4.4 and on FIX 5.0 SP2, each with a gateway of its own. With -short, it runs
// only on FIX 4.4.
func inBothVersions(t *testing.T, test func(*certification)) {
	t.Parallel()
	versions := []market.FIXVersion{market.FIX44, market.FIX50SP2}
	for _, version := range versions[:slow.Count(2, 1)] {
		t.Run(version.String(), func(t *testing.T) {
			t.Parallel()
			test(certify(t, start(t, gateway.Config{DataDir: t.TempDir()}, certificationMarket(t, version)), version))
		})
	}
}

// certify logs BVC on to a gateway, in a version of FIX.
func certify(t *testing.T, g *testGateway, version market.FIXVersion) *certification {
	t.Helper()
	v := venuetest.Dial(t, g.FIXAddress(), "BVC")
	if version == market.FIX50SP2 {
		v.Version = fixwire.FIX50SP2
	}
	_, err := v.Logon(venuetest.Wire("141=Y|"))
	must(t, err)
	desk, err := client.New(client.Config{URL: "http://" + g.HTTPAddress()})
	must(t, err)
	return &certification{Venue: v, t: t, desk: desk}
}

// newID returns a report id that has not been used.
func (c *certification) newID() string {
	c.ids++
	return fmt.Sprint("R", c.ids)
}

// These are trades in each sort of contract, written as changes to the ordinary report that compose returns.
const (
	ndf        = "55=NDF|32=10000|31=3157.27|541=20190416|"
	bondRepo   = "55=TFIT16240724|32=1|31=117.9|917=20190123|"
	shareRepo  = "55=REPO-ECO|32=100|31=2930|917=20190213|"
	callOption = "55=USD0H19CE0305000|32=1|31=131.06|"
	bondFuture = "55=T24H19F|32=1|31=117.9|"
	basket     = "55=TESH19F|32=1|31=103.94|"
	swap       = "55=OIS3M-20190116|32=1|31=4.27|"
	nearLeg    = "600=TRMH19F|624=1|637=3149.86|"
	farLeg     = "600=TRMM19F|624=2|637=3169.69|"
	twoLegs    = "55=TRMH19-TRMM19|31=-19.83|442=3|555=2|"
	roll       = twoLegs + nearLeg + farLeg
)

// compose returns the ordinary report, in which M001-P buys one TRMH19F from M002-P, with some changes.
//
// A field whose tag is in the ordinary report replaces its value; the last such field wins, and the value "-" leaves
// the tag out. Any other field is added. What follows "buyer:" is added to the buyer's side, and what follows "sides:"
// replaces both sides.
func compose(id, changes string) string {
	changes, sides, hasSides := strings.Cut(changes, "sides:")
	changes, buyer, _ := strings.Cut(changes, "buyer:")
	if !hasSides {
		sides = "552=2|54=1|37=B1|1=M001-P|" + buyer + "54=2|37=S1|453=1|448=M002|447=D|452=1|1=M002-P|"
	}
	ordinary := map[string]string{
		"571": id, "570": "N", "55": "TRMH19F", "32": "1", "31": "3150.5", "75": "20190116", "60": "20190116-14:00:00",
		"541": "-", "917": "-",
	}
	var report, added strings.Builder
	for field := range strings.FieldsFuncSeq(changes, func(r rune) bool { return r == '|' }) {
		if number, value, _ := strings.Cut(field, "="); ordinary[number] != "" {
			ordinary[number] = value
		} else {
			added.WriteString(field + "|")
		}
	}
	for _, number := range slices.Sorted(maps.Keys(ordinary)) {
		if ordinary[number] != "-" {
			report.WriteString(number + "=" + ordinary[number] + "|")
		}
	}
	return report.String() + added.String() + sides
}

// expectAnswer sends a report, and requires the fields of want in its answer. Unlike Expect, it lets the test go on if
// one is missing.
func (c *certification) expectAnswer(id, changes, want string) venue.Message {
	c.t.Helper()
	c.Say("AE", compose(id, changes))
	answer := c.Expect("")
	for field := range strings.SplitAfterSeq(want, "|") {
		if !strings.Contains("|"+answer.String(), "|"+field) {
			c.t.Errorf("%s\nwant %s\n got %s", changes, want, answer)
			break
		}
	}
	return answer
}

// positions is an account's quantities, by symbol and, for a forward or a repo, expiry.
type positions map[string]int

// positionsOf reads an account's positions from the API.
func (c *certification) positionsOf(id market.AccountID) positions {
	c.t.Helper()
	account, err := c.desk.Account(c.t.Context(), id)
	must(c.t, err)
	held := positions{}
	for _, p := range account.Positions {
		key := string(p.Symbol)
		if key == "NDF" || strings.HasPrefix(key, "TFIT") || strings.HasPrefix(key, "REPO") {
			key += " " + string(p.Expiry)
		}
		quantity, err := strconv.Atoi(fmt.Sprint(p.Quantity))
		must(c.t, err)
		held[key] += quantity
	}
	return held
}

// expectChange requires that do changes an account's positions by exactly want.
func (c *certification) expectChange(what string, account market.AccountID, want positions, do func()) {
	c.t.Helper()
	before := c.positionsOf(account)
	do()
	change := c.positionsOf(account)
	for key, quantity := range before {
		change[key] -= quantity
	}
	maps.DeleteFunc(change, func(_ string, quantity int) bool { return quantity == 0 })
	if !maps.Equal(change, want) {
		c.t.Errorf("%s\nchanged %s by %v, want %v", what, account, change, want)
	}
}

// expectBooks sends a report, and requires fields in its answer and the change in M001-P's positions.
func (c *certification) expectBooks(id, changes, want string, change positions) (ack venue.Message) {
	c.t.Helper()
	c.expectChange(changes, "M001-P", change, func() { ack = c.expectAnswer(id, changes, want) })
	return ack
}

// These are the fields of an ack that accepts a trade, and of one that refuses a report for what it means.
const (
	accepted = "35=AR|150=F|939=0|"
	refused  = "35=AR|150=8|939=1|751=4|58=BAD_TRADE_TYPE: "
)

// expectRefusal requires that a report is refused for a tag, that nothing is booked, and that its id is still free.
func (c *certification) expectRefusal(changes string, cause int) {
	c.t.Helper()
	id := c.newID()
	text := c.expectBooks(id, changes, refused, nil).Get(tag.Text)
	if !strings.Contains(text, fmt.Sprintf("(%d)", cause)) {
		c.t.Errorf("%s\nwas refused without naming %d: %s", changes, cause, text)
	}
	c.expectAnswer(id, "31=3150.25|", accepted)
}

// setRow edits a row of one of the market's tables, and requires that the edit is applied.
func (c *certification) setRow(table market.Table, row map[string]string) {
	c.t.Helper()
	edit := api.Edit{Action: market.Set, Table: table, Row: row}
	request := api.Request{ID: api.CommandID(c.newID()), Reason: "test", Edits: []api.Edit{edit}}
	command, err := c.desk.Submit(c.t.Context(), request, false)
	must(c.t, err)
	if command.Status != "applied" {
		c.t.Fatalf("the edit is %s", command.Status)
	}
}

func (c *certification) closeDay() {
	c.t.Helper()
	_, err := c.desk.CloseDay(c.t.Context(), "2019-01-16", "test")
	must(c.t, err)
}
