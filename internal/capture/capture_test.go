package capture

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// Package gateway tests the effect of each field over a socket. The tests here cover what cannot be seen from there.
// Messages are written with | in place of SOH.

const (
	// head and sides make a valid report, in which the account M001-P buys 10 TRMH19F from M002-P at 3150.5.
	head = "35=AE|34=2|49=BVC|52=20190116-14:00:00.000|56=CRCC|" +
		"571=T1|570=N|55=TRMH19F|32=10|31=3150.5|75=20190116|60=20190116-14:00:00|"
	sides = "552=2|54=1|37=B1|453=1|448=M001|447=D|452=1|1=M001-P|54=2|37=S1|453=1|448=M002|447=D|452=1|1=M002-P|"
	// roll has the legs of a spread that buys the March future and sells twice as many of the June one.
	roll = "442=3|555=2|600=TRMH19F|624=1|637=3149.86|600=TRMM19F|623=2|624=2|637=3169.69|"
	// described is what a venue that fills in its instrument block adds.
	described = "856=0|150=F|828=0|573=0|167=FUT|200=201903|541=20190313|231=50000|15=COP|423=2|854=1|207=XBOG|"
)

// wire turns each | into SOH.
func wire(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\x01")) }

// result is what Answer returned for a message, and the reports that it passed on to be decided.
type result struct {
	ack     venue.Message
	reason  *fixwire.RejectReason
	decided []riskcore.Report
}

// answer runs Answer with a core that accepts every report, except one that claims something unsupported.
func answer(t *testing.T, version fixwire.Version, fields string) (r result) {
	t.Helper()
	message := wire(fields)
	r.ack, r.reason = Answer(nil, message, "BVC", version, func(report riskcore.Report) riskcore.Decision {
		if len(report.Claims) > 0 && report.Claims[0].Topic == claim.Unsupported {
			return riskcore.Decision{Reason: riskcore.BadTradeType, Detail: rejection.FromText(report.Claims[0].Text)}
		}
		r.decided = append(r.decided, report)
		return riskcore.Decision{Registration: 7}
	})
	clear(message) // This shows up any result that still points into the message.
	return r
}

func TestAckOfEachDecision(t *testing.T) {
	rejected := func(reason riskcore.Reason) riskcore.Decision {
		return riskcore.Decision{Reason: reason, Detail: rejection.FromText("who")}
	}
	for _, c := range []struct {
		fields   string
		decision riskcore.Decision
		want     string
	}{
		{"", riskcore.Decision{Registration: 7}, "571=T1|55=TRMH19F|150=F|939=0|818=7|"},
		{"487=1|572=T0|", riskcore.Decision{Registration: 7}, "571=T1|487=1|572=T0|55=TRMH19F|150=H|939=0|818=7|"},
		{"150=G|572=T0|", riskcore.Decision{Registration: 8}, "571=T1|487=2|572=T0|55=TRMH19F|150=G|939=0|818=8|"},
		{
			"487=2|572=T0|", rejected(riskcore.OverLRI),
			"571=T1|487=2|572=T0|55=TRMH19F|150=8|939=1|751=99|58=LRI: who|",
		},
		{"", rejected(riskcore.UnknownAccount), "571=T1|55=TRMH19F|150=8|939=1|751=1|58=UNKNOWN_ACCOUNT: who|"},
		{"", rejected(riskcore.UnknownContract), "571=T1|55=TRMH19F|150=8|939=1|751=2|58=UNKNOWN_CONTRACT: who|"},
		{
			"", rejected(riskcore.VenueNotAuthorised),
			"571=T1|55=TRMH19F|150=8|939=1|751=3|58=VENUE_NOT_AUTHORISED: who|",
		},
		{"", rejected(riskcore.BadTradeType), "571=T1|55=TRMH19F|150=8|939=1|751=4|58=BAD_TRADE_TYPE: who|"},
		{
			"", riskcore.Decision{Reason: "LMC", Detail: rejection.FromText("a\x01939=0")},
			"571=T1|55=TRMH19F|150=8|939=1|751=99|58=LMC: a 939=0|",
		},
	} {
		decide := func(riskcore.Report) riskcore.Decision { return c.decision }
		ack, reason := Answer([]byte("kept|"), wire(head+c.fields+sides), "BVC", fixwire.FIX44, decide)
		if got := venue.Message(ack).String(); got != "kept|"+c.want || reason != nil {
			t.Errorf("got  %s, %v\nwant %s", got, reason, c.want)
		}
	}
}

func TestLegsReachTheCore(t *testing.T) {
	const legs = "442=3|555=4|" +
		"600=A|624=1|637=1|" + // the report's quantity of 10
		"600=B|623=2.5|624=2|637=2|" + // 10 times the ratio of 2.5
		"600=C|611=20190415|612=3000|623=9|624=1|687=7|637=3|" + // LegQty(687) overrides the ratio
		"600=[N/A]|602=NI\xd1O|603=4|624=2|637=4|1418=8|" // a LegSecurityID(602) in Latin-1, and a LegLastQty(1418)
	got := answer(t, fixwire.FIX44, head+legs+sides)
	maturity, _ := market.ParseDate("2019-04-15")
	want := []riskcore.Leg{
		{Symbol: "A", Quantity: "10", Price: "1"},
		{Symbol: "B", Quantity: "25", Price: "2", Sold: true},
		{Symbol: "C", Maturity: maturity, Strike: "3000", Quantity: "7", Price: "3"},
		{Symbol: "NIÑO", Quantity: "8", Price: "4", Sold: true},
	}
	if len(got.decided) != 1 || !slices.Equal(got.decided[0].Legs, want) {
		t.Errorf("got %+v", got)
	}
}

func TestDatesAreReadAsTheTimePackageReadsThem(t *testing.T) {
	for _, value := range []string{
		"20190116", "20200229", "00010101", "99991231", "20190229", "20190100", "20190199", "20190016", "20191316",
		"00000101", "2019116", "020190116", "2019-1-1", "+2019011", "",
	} {
		want, err := time.Parse(fixwire.DateLayout, value)
		got, ok := parseDate(value)
		valid := err == nil && want.Year() > 0
		if ok != valid || ok && got != market.DateOf(want) {
			t.Errorf("%q: got %v, %v", value, got, ok)
		}
	}
}

// accept stands in for a core that accepts every report.
func accept(riskcore.Report) riskcore.Decision { return riskcore.Decision{Registration: 7} }

func TestPlainReportAllocatesOnce(t *testing.T) {
	for _, fields := range []string{"", "541=20190415|", "917=20190117|", "487=1|572=T0|", "856=0|150=F|573=0|17=X|"} {
		message := wire(head + fields + sides)
		ack := make([]byte, 0, 256)
		run := func() { _, _ = Answer(ack, message, "BVC", fixwire.FIX44, accept) }
		if n := testing.AllocsPerRun(100, run); n != 1 {
			t.Errorf("with %q there are %v allocations", fields, n)
		}
	}
}

func BenchmarkAnswer(b *testing.B) {
	for _, c := range []struct{ name, fields string }{{"plain", ""}, {"described", described}, {"roll", roll}} {
		b.Run(c.name, func(b *testing.B) {
			message := wire(head + c.fields + sides)
			ack := make([]byte, 0, 256)
			b.ReportAllocs()
			for b.Loop() {
				if _, reason := Answer(ack, message, "BVC", fixwire.FIX44, accept); reason != nil {
					b.Fatal(reason)
				}
			}
		})
	}
}

// FuzzAnswer requires that any message gets either a Reject or an ack with its id, that what reaches the core
// is within bounds, and that it is read as the same report once a venue has written it again.
func FuzzAnswer(f *testing.F) {
	for _, fields := range []string{
		"", described, roll, "856=6|572=NI\xd1O|", "48=X|22=4|711=1|311=TRM|63=M3|461=OCE|200=201903w2|",
		"354=3|355=a|b|864=1|865=8|866=20190116|921=1|922=2|78=1|79=Z|826=2|",
	} {
		f.Add(head+fields+sides, false)
		f.Add(head+sides+fields, true)
	}
	f.Fuzz(func(t *testing.T, fields string, isFIXT bool) {
		version := fixwire.FIX44
		if isFIXT {
			version = fixwire.FIX50SP2
		}
		got := answer(t, version, fields)
		if got.reason != nil {
			if len(got.ack)+len(got.decided) > 0 {
				t.Fatalf("rejected, yet %+v", got)
			}
			return
		}
		id := fixwire.Find(wire(fields), tag.TradeReportID)
		if !bytes.Equal(fixwire.Find(got.ack, tag.TradeReportID), id) {
			t.Fatalf("the ack of %q is %s", id, got.ack)
		}
		if len(got.decided) == 0 {
			if !strings.Contains(got.ack.String(), "|751=4|58=BAD_TRADE_TYPE: ") {
				t.Fatalf("nothing was decided, yet the ack is %s", got.ack)
			}
			return
		}
		expectRoundTrip(t, version, got.decided[0])
	})
}

// expectRoundTrip requires that a report is within bounds, and that writing and decoding it again gives the same
// report.
func expectRoundTrip(t *testing.T, version fixwire.Version, r riskcore.Report) {
	t.Helper()
	if len(r.Legs) == 1 || len(r.Legs) > riskcore.MaxLegs || len(r.Claims) > maxClaims+len(ownTerms) {
		t.Fatalf("%d legs and %d claims", len(r.Legs), len(r.Claims))
	}
	for _, id := range []string{string(r.ID), string(r.Symbol), string(r.Buyer.Account), string(r.Seller.Account)} {
		if id == "" || !utf8.ValidString(id) {
			t.Fatalf("an id is %q", id)
		}
	}
	again := answer(t, version, string(venue.AppendReport(nil, version, &r)))
	if again.reason != nil && again.reason.Kind == fixwire.TooLong {
		return // A value may grow as it is put into UTF-8, or multiplied by a ratio.
	}
	if len(again.decided) != 1 {
		t.Fatalf("%+v, written again, got %+v", r, again)
	}
	r.Claims = nil
	again.decided[0].Claims = nil
	if !reflect.DeepEqual(again.decided[0], r) {
		t.Fatalf("got  %+v\nwant %+v", again.decided[0], r)
	}
}
