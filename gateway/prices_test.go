package gateway_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests post files of prices to the API, and watch the limits. gateway_test.go describes the market.

// pricesAnswer is the answer to a file of prices: how many were updated, or why the file was refused.
type pricesAnswer struct {
	status  int
	Updated int
	Detail  string
}

func (g *testGateway) postPrices(rows string) pricesAnswer {
	g.t.Helper()
	response, err := http.Post("http://"+g.HTTPAddress()+"/api/v1/prices", "text/csv", strings.NewReader(rows))
	must(g.t, err)
	defer response.Body.Close()
	answer := pricesAnswer{status: response.StatusCode}
	must(g.t, json.NewDecoder(response.Body).Decode(&answer))
	return answer
}

// limitsText returns the API's list of limits as it was sent.
func (g *testGateway) limitsText() string {
	g.t.Helper()
	status, body := g.get("/api/v1/limits")
	if status != http.StatusOK {
		g.t.Fatalf("the limits: got %d %s", status, body)
	}
	return body
}

func TestNewPricesChangeTheLimitsAndSurviveARestart(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	// The figures to expect are those of a market that had the new prices from the start. The last price of
	// TRMM19F doubles: 2 × 3158.29 = 6316.58. TRM stays at its close.
	repriced := casetest.Load(t, "decisions").Market
	at := slices.IndexFunc(repriced.Quotes, func(q market.Quote) bool { return q.Symbol == "TRMM19F" })
	future := &repriced.Quotes[at]
	future.Last = new(*future.Close * 2)
	want := start(t, gateway.Config{DataDir: t.TempDir()}, repriced).limitsText()

	config := gateway.Config{DataDir: t.TempDir()}
	g := start(t, config, casetest.Load(t, "decisions").Market)
	if g.limitsText() == want {
		t.Fatal("the new price makes no difference to the limits")
	}
	for _, c := range []struct{ name, rows string }{
		{"a new last price, with no column for the close", "symbol,last\nTRMM19F,6316.58\nTRM,3137.66\n"},
		{"blank cells", "symbol,expiry,close,last,volatility_pct,dividends\nTRMM19F,,,,,\nTRM,,,,,\n"},
		{"the same close, with no column for the last price", "close,symbol\n3158.29,TRMM19F\n3137.66,TRM\n"},
	} {
		if got := g.postPrices(c.rows); got != (pricesAnswer{status: http.StatusOK, Updated: 2}) {
			t.Errorf("%s: got %+v", c.name, got)
		}
		if got := g.limitsText(); got != want {
			t.Errorf("after %s:\ngot  %s\nwant %s", c.name, got, want)
		}
	}

	g.stop()
	if got := start(t, config, nil).limitsText(); got != want {
		t.Errorf("after a restart:\ngot  %s\nwant %s", got, want)
	}
}

func TestBadPricesChangeNothing(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	config := gateway.Config{DataDir: t.TempDir()}
	g := start(t, config, casetest.Load(t, "decisions").Market)
	before := g.limitsText()

	// Each file has a good row, which would change the limits if it were applied by itself.
	const good = "symbol,last\nTRMM19F,3200\n"
	for _, c := range []struct {
		rows   string
		status int
		detail string
	}{
		{good + "TRM,dear\n", 422, "row 3, column last"},
		{good + "TRM,-1\n", 422, "row 3, column last"},
		{good + "NOTHING,1\n", 422, "row 3, column symbol"},
		{good + "\nNOTHING,1\n", 422, "row 4, column symbol"},
		{good + "TRMM19F,3300\n", 422, "row 3, column last: is already changed in row 2"},
		{good + "TRM,3,200\n", 422, "row 3: has 3 cells where the header has 2"},
		{"symbol,last,lats\nTRMM19F,3200,\n", 422, `row 1: unknown column "lats"`},
		{good + strings.Repeat("\n", 4<<20), 413, "too large"},
	} {
		if got := g.postPrices(c.rows); got.status != c.status || !strings.Contains(got.Detail, c.detail) {
			t.Errorf("%.60q: got %+v, want %d %s", c.rows, got, c.status, c.detail)
		}
		if g.limitsText() != before {
			t.Fatalf("%.60q changed the limits", c.rows)
		}
	}

	g.stop()
	if start(t, config, nil).limitsText() != before {
		t.Error("refused prices came into force at a restart")
	}
}
