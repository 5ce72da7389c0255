package gateway

import (
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
)

var must = testkit.Must

func TestAnExpiredCredentialIsRefusedAndUnknownVenuesAndMembersAreLogged(t *testing.T) {
	t.Parallel()
	var log strings.Builder
	a := access{credential.In(t.TempDir()), zerolog.New(&log)}
	officer := credential.Access{Role: operator.Officer}
	_, token, err := a.credentials.CreateUntil(credential.Operator, "contractor", officer, time.Now().Add(-time.Second))
	must(t, err)
	if _, _, ok := a.operator(token); ok || !strings.Contains(log.String(), "has expired") {
		t.Errorf("an expired token gives %t, and the log has %s", ok, &log)
	}

	// The market has the venue BVC and the member TIGHT, but no BCV and no NOBODY.
	for _, name := range []string{"BVC", "BCV"} {
		_, _, err := a.credentials.Create(credential.Venue, name, credential.Access{})
		must(t, err)
	}
	for _, member := range []market.MemberID{"TIGHT", "NOBODY"} {
		_, _, err := a.credentials.Create(credential.Operator, "desk",
			credential.Access{Role: operator.Member, Member: member})
		must(t, err)
	}
	must(t, a.warnOfMismatches(casetest.Load(t, "decisions").Market))
	text := log.String()
	if strings.Count(text, "does not exist") != 2 || !strings.Contains(text, `no venue \"BCV`) ||
		!strings.Contains(text, `no member \"NOBODY`) {
		t.Errorf("the log has %s", text)
	}
}
