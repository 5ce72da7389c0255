package dayend_test

import (
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/clearing/fees"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests check the fees that the close charges, by the sample's tariff. fixture_test.go explains the accounts and
// the notation.

// The trades that stand are the first, of 10, and the correction, of 20. The seller has given up 3 of those 30 to N001.
func TestOnlyLiveTradesAreChargedAndToTheirFinalMember(t *testing.T) {
	t.Parallel()
	f := newFixture(t, sampleOf("TRSH"))
	giveUp := func(trade riskcore.Report, quantity market.Numeral) {
		f.transfer(riskcore.TransferRequest{
			ID: trade.ID, Action: riskcore.GiveUp, Venue: "BVC", Trade: trade.ID, From: seller, To: "N001-P",
			Quantity: quantity,
		})
	}
	giveUp(f.trade("TRSH19F 10 3150"), "3")
	annulled := f.trade("TRSH19F 100 3150")
	giveUp(annulled, "40")
	f.accept(riskcore.Report{Venue: "BVC", ID: "X", Action: riskcore.Annul, Ref: annulled.ID, TradeDate: f.today()})
	corrected := f.trade("TRSH19F 200 3150")
	correction := f.report("TRSH19F 20 3150")
	correction.Action = riskcore.Correct
	correction.Ref = corrected.ID
	f.accept(correction)
	f.Decide(f.report("TRSH19F 9999 3150")) // This trade is rejected.
	f.close()
	f.expect(dayend.Fees, "clearing each",
		"2019-01-16 M001 trm-mini clearing each 30 180 5400.00",
		"2019-01-16 M002 trm-mini clearing each 27 180 4860.00",
		"2019-01-16 N001 trm-mini clearing each 3 180 540.00")
}

// N001 gets the cheaper rate that the volume of its clearing member, M001, earned last month.
func TestATierGoesByTheWholeClearingStructure(t *testing.T) {
	t.Parallel()
	m := sampleOf("NDF")
	m.FeeBases = []market.FeeBasis{
		{Month: date("2018-12-01"), Basis: "ndf", Subject: "M001", Value: number("705000001")},
	}
	own := &m.Accounts[slices.IndexFunc(m.Accounts, func(a market.Account) bool { return a.ID == "N001-P" })]
	own.OTC = true
	own.Collateral = 1e9 * market.Peso
	f := newFixture(t, m)
	f.tradeBetween("N001-P", seller, "NDF 1000000 3150 2019-03-13")
	f.close()
	f.expect(dayend.Fees, " ndf ",
		"2019-01-16 N001 ndf clearing unit 1000000 0.056 56000.00",
		"2019-01-16 M002 ndf clearing unit 1000000 0.072 72000.00")
}

func TestTheSamplesTariffPricesAllThatItLists(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	m := sampleOf("")
	for i := range m.Contracts {
		c := &m.Contracts[i]
		day := fees.NewDay(m, date("2019-01-17"))
		day.ChargeRepo("M001", c, number("1000000"))
		if c.Kind != market.Repo {
			day.ChargeContracts(market.ForClearing, "M001", c, 1)
		}
		if lines := day.Statement.Lines(); len(lines) != 1 || !lines[0].Amount.IsPositive() {
			t.Errorf("%s: got %v", c.Symbol, lines)
		}
	}
}
