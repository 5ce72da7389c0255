package redact

import (
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Data format 1 stored a rejection's detail as text, from which the subject has to be parsed. The reader here is the
// member OWN, which clears for CLIENT.
func TestAMemberSeesStoredTextOnlyIfItsSubjectIsKnownToBeItsOwn(t *testing.T) {
	own := new(scope.Directory).Of(&market.Market{
		Members:  []market.Member{{ID: "OWN"}, {ID: "CLIENT", ClearingMember: "OWN"}, {ID: "OTHER"}},
		Accounts: []market.Account{{ID: "OWN-P", Member: "OWN"}, {ID: "OTHER-P", Member: "OTHER"}},
	}, "OWN")
	for text, want := range map[string]bool{
		"account OWN-P":                            true,
		"account OTHER-P":                          false,
		"account UNKNOWN":                          false,
		"member CLIENT":                            true,
		"member OTHER":                             false,
		"clearing member OWN":                      true,
		"clearing member OTHER":                    false,
		"leg 2: account OTHER-P":                   false,
		"leg 2: too far from the last price":       true,
		"member CLIENT does not own account OWN-P": true,
		"member OTHER does not own account OWN-P":  false,
		"member OWN does not own account OTHER-P":  false,
		"the account holds less of the trade":      false, // the text does not say whose account
		"some other words about OTHER-P":           false,
	} {
		d := rejection.Parse(text)
		if got := maySeeDetail(own, d.Cause, api.Subject(d.Subject)); got != want {
			t.Errorf("%q: got %t, want %t", text, got, want)
		}
		if !maySeeDetail(nil, d.Cause, api.Subject(d.Subject)) {
			t.Errorf("%q is hidden from the clearing house", text)
		}
	}
	for _, cause := range []rejection.Cause{"", "a_later_cause", rejection.OtherParty} {
		if maySeeDetail(own, cause, api.Subject{}) {
			t.Errorf("the cause %q is shown", cause)
		}
	}
}
