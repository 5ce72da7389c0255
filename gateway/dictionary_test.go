package gateway_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// This file checks the gateway's answers, and a report that package venue writes, against FIX data dictionaries.
// certification_test.go explains how the reports are written.

// dictionaries is what an engine loads for one version. FIX 4.4 has no transport dictionary.
type dictionaries struct {
	app, transport *datadictionary.DataDictionary
}

// dictionariesFor returns the gateway's own dictionaries, and the standard ones that come with quickfixgo.
func dictionariesFor(t *testing.T, version fixwire.Version) map[string]dictionaries {
	t.Helper()
	standard := func(file string) *datadictionary.DataDictionary {
		d, err := datadictionary.Parse(testkit.StandardDictionary(t, file))
		must(t, err)
		return d
	}
	own := func(text string) *datadictionary.DataDictionary {
		d, err := datadictionary.ParseSrc(strings.NewReader(text))
		must(t, err)
		return d
	}
	if version == fixwire.FIX44 {
		return map[string]dictionaries{"own": {app: own(fix.Dictionary)}, "standard": {app: standard("FIX44.xml")}}
	}
	return map[string]dictionaries{
		"own":      {own(fix.Dictionary50SP2), own(fix.TransportDictionary)},
		"standard": {standard("FIX50SP2.xml"), standard("FIXT11.xml")},
	}
}

// validate checks a framed message as a strict FIX engine would.
func (d dictionaries) validate(message []byte) error {
	parsed := quickfix.NewMessage()
	if err := quickfix.ParseMessage(parsed, bytes.NewBuffer(message)); err != nil {
		return err
	}
	settings := quickfix.ValidatorSettings{RejectInvalidMessage: true, CheckFieldsOutOfOrder: true}
	return quickfix.NewValidator(settings, d.app, d.transport).Validate(parsed)
}

func TestMessagesFollowTheDictionaries(t *testing.T) {
	slow.Skip(t)
	inBothVersions(t, func(c *certification) {
		all := dictionariesFor(c.t, c.Version)
		expectValid := func(body []byte) {
			c.t.Helper()
			for name, d := range all {
				if err := d.validate(c.Version.Frame(nil, body)); err != nil {
					c.t.Errorf("by the %s dictionary, %s: %v", name, venue.Message(body), err)
				}
			}
		}
		for _, sent := range []struct{ id, changes, want string }{
			{"T1", "", accepted},
			{"T2", "150=G|572=T1|", "150=G|"},
			{"T3", "856=6|572=T2|", "150=H|"},
			{"T4", "55=-|48=" + futureISIN + "|22=4|31=3169.69|", accepted + "48="},
			{"T5", "55=NONE|", "751=2|"},
			{"T6", "573=1|", refused},
			{"T7", "32=6000|", "751=99|"},
			{"T8", "32=|", "35=3|373=4|"},
			{"T9", "454=1|", "35=3|373=16|"},
		} {
			expectValid(c.expectAnswer(sent.id, sent.changes, sent.want))
		}
		c.Say("AE", "50=DESK|142=BOG|57=RISK|115=M001|116=T|144=MED|128=X|129=Y|145=Z|"+compose("T10", ""))
		expectValid(c.Expect(accepted + "57=DESK|"))
		c.Say("D", "11=1|")
		expectValid(c.Expect("35=j|"))

		today, _ := market.ParseDate("2019-01-16")
		spread := riskcore.Report{
			ID: "S1", Action: riskcore.Correct, Ref: "T10", TradeDate: today,
			Symbol: "MIXED", Quantity: "1", Price: "-1",
			Buyer: riskcore.Side{Account: "M001-P", Member: "M001"}, Seller: riskcore.Side{Account: "M002-P"},
			Legs: []riskcore.Leg{
				{Symbol: "NDF", Maturity: today + 90, Quantity: "500", Price: "3157.27"},
				{Symbol: "REPO-ECO", EndDate: today + 7, Quantity: "2", Price: "2930", Sold: true},
				{Symbol: "USD0H19CE0305000", Strike: "3050", Quantity: "3", Price: "131.06"},
			},
		}
		header := fixwire.Header{Type: "AE", Sender: "BVC", Target: "CRCC", Sequence: 1}
		expectValid(venue.AppendReport(header.Append(nil), c.Version, &spread))
		want := positions{"TRMH19F": -1, "NDF 2019-04-16": 500, "REPO-ECO 2019-01-23": 2, "USD0H19CE0305000": 3}
		c.expectChange("a written spread", "M001-P", want, func() { expectValid(c.Report(spread)) })
	})
}
