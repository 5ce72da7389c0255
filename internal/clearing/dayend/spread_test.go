package dayend_test

import (
	"reflect"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// One core gets a spread of three legs, and another gets the legs as separate trades. Their closes must give the same
// reports. fixture_test.go explains the accounts and the notation.
func TestASpreadSettlesAndPaysAsItsLegsWould(t *testing.T) {
	t.Parallel()
	const future, option, repo = "TRMH19F 10 3150", "USD0H19CE0305000 20 110", "TFIT16240724 30 121.5 2019-01-18"
	together := newFixture(t, sampleOf("TRM", "USD0", "TFIT"))
	apart := newFixture(t, sampleOf("TRM", "USD0", "TFIT"))
	spread := func(id riskcore.ReportID) riskcore.Report {
		r := together.report("LABEL 1 -5") // Only the legs are booked, not these terms.
		r.ID = id
		for _, terms := range []string{future, option, repo} {
			leg := together.report(terms)
			r.Legs = append(r.Legs, leg.AsLeg(terms != future))
		}
		return together.accept(r)
	}
	spread("stands")
	spread("annulled")
	together.accept(riskcore.Report{
		Venue: "BVC", ID: "X", Action: riskcore.Annul, Ref: "annulled", TradeDate: together.today(),
	})
	apart.trade(future)
	apart.tradeBetween(seller, buyer, option)
	apart.tradeBetween(seller, buyer, repo)
	for _, f := range []*fixture{together, apart} {
		f.price("TRMH19F,3160")
		f.closeUntil("2019-01-21")
	}
	if !reflect.DeepEqual(together.reported, apart.reported) {
		t.Errorf("the spread gives\n%q\nand its legs give\n%q", together.reported, apart.reported)
	}
	// The option's premium is 20 × 50,000 × 110, and the fee is 1,800 on each of 10 futures and 20 options.
	together.expect(dayend.Settlement, "premium",
		"2019-01-16 "+string(buyer)+" premium 110000000.00", "2019-01-16 "+string(seller)+" premium -110000000.00")
	together.expect(dayend.Fees, "trm clearing",
		"2019-01-16 M001 trm clearing each 30 1800 54000.00",
		"2019-01-16 M002 trm clearing each 30 1800 54000.00")
	if !reflect.DeepEqual(volumes(together.Market()), volumes(apart.Market())) {
		t.Errorf("the volumes are %v, want %v", volumes(together.Market()), volumes(apart.Market()))
	}
}

// volumes returns the traded volumes that set the tiers of the fees, by basis and subject.
func volumes(m *market.Market) map[string]string {
	all := map[string]string{}
	for _, b := range m.FeeBases {
		all[string(b.Basis)+" "+b.Subject] = b.Value.String()
	}
	return all
}
