package gateway_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web"
)

// These tests show that the API drops what it has cached, once the core is replaced or the day closes.

// callAPI makes a request with no body.
func callAPI(t *testing.T, g *web.Gateway, method, path string) (status int, body string) {
	t.Helper()
	request, _ := http.NewRequestWithContext(t.Context(), method, "http://"+g.HTTPAddress()+"/api/v1"+path, nil)
	answer, err := http.DefaultClient.Do(request)
	must(t, err)
	defer answer.Body.Close()
	text, _ := io.ReadAll(answer.Body)
	return answer.StatusCode, string(text)
}

// A deposed leader may have added an account that was never committed, in a row that its successor gave to another
// account. The test stands in for that by handing one gateway's API the services of a second gateway.
func TestTheIndexOfAccountsIsRebuiltForANewCore(t *testing.T) {
	t.Parallel()
	startWith := func(id market.AccountID, owner market.MemberID) *web.Gateway {
		m := casetest.Load(t, "decisions").Market
		m.Accounts = append(m.Accounts, market.Account{ID: id, Member: owner, Kind: market.ClientAccount})
		g, err := web.Start(gateway.Config{
			DataDir: t.TempDir(), FIXAddress: loopback, NoAuth: true,
			Seed: func() (*market.Market, error) { return m, nil },
		}, loopback)
		must(t, err)
		t.Cleanup(func() { _ = g.Shutdown() })
		return g
	}
	g := startWith("UNCOMMITTED", "TIGHT")
	if _, list := callAPI(t, g, http.MethodGet, "/members/TIGHT/accounts"); !strings.Contains(list, "UNCOMMITTED") {
		t.Fatalf("the new account is not listed: %s", list)
	}

	g.APIServer().Serve(startWith("COMMITTED", "RICH").Term().Services)
	if _, list := callAPI(t, g, http.MethodGet, "/members/TIGHT/accounts"); strings.Contains(list, "COMMITTED") {
		t.Errorf("another member's account is listed: %s", list)
	}
	if _, list := callAPI(t, g, http.MethodGet, "/members/RICH/accounts"); !strings.Contains(list, `"COMMITTED"`) {
		t.Errorf("the member's own account is not listed: %s", list)
	}
}

func TestAFollowerDropsItsPreviewWhenTheLeaderCloses(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	m := casetest.Load(t, "mixed-day").Market
	nodes := startCluster(t, m)
	leader, follower := nodes[0], nodes[1]
	succeeds := func(g *web.Gateway, method, path string) func() bool {
		return func() bool {
			status, _ := callAPI(t, g, method, path)
			return status == http.StatusOK
		}
	}
	eventually(t, "the follower has a preview", succeeds(follower, http.MethodPost, "/day/preview"))
	eventually(t, "it serves the preview", succeeds(follower, http.MethodGet, "/reports/preview"))
	eventually(t, "the leader closes the day", succeeds(leader, http.MethodPost, "/day/close"))
	eventually(t, "the follower opens the next day", func() bool {
		now, err := follower.Market()
		return err == nil && now.Settings.BusinessDate > m.Settings.BusinessDate
	})
	for _, path := range []string{"/reports/preview", "/reports/preview/settlement.csv"} {
		if status, body := callAPI(t, follower, http.MethodGet, path); status != http.StatusNotFound {
			t.Errorf("%s: got %d, %.100s", path, status, body)
		}
	}
}
