package cli

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests show that the desk commands of the end of day cope with answers that are lost or cut short. Their helpers
// are in desk_test.go. main_test.go describes the market.

func TestDeskClosesTransfersAndPaysOnceWhenAnswersAreLost(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	s := serve(t, filepath.Join(t.TempDir(), "data"), "--no-auth", "--market", casetest.Load(t, "decisions").MarketDir())
	gateway := "http://" + s.HTTP
	desk := func(url, command string, exitCode int, pattern string) []string {
		t.Helper()
		return expectRun(t, deskProcess(t, url, "", strings.Fields(command)...), exitCode, pattern)
	}
	desk(gateway, "add accounts account=BIG-C member=BIG kind=client --reason new", 0, "In force")
	desk(losingProxy(t, s.HTTP, 1), "transfer --symbol TRMM19F --from BIG-P --to BIG-C --quantity 7 --reason slip", 0,
		"Moved: decision 1 ")
	desk(gateway, "account BIG-C", 0, `\nTRMM19F .* -7 `)

	desk(gateway, "set prices symbol=TRMM19F last=3157.29 --reason close", 0, "In force")
	desk(losingProxy(t, s.HTTP, 1), "close --date 2019-03-08 --reason evening", 0,
		"^Closed 2019-03-08. The business date is now 2019-03-11.")

	const paid = "paid 2019-03-08-001 --reason wire"
	id := desk(losingProxy(t, s.HTTP, 1000), paid, int(unanswered), `outcome is UNKNOWN.*\n.* --id (\S+) `)[1]
	desk(gateway, paid+" --id "+id, 0, `0.00 -> 2,500,000.00\nIn force`)
	desk(gateway, "close --date 2019-03-11 --reason evening", 0, "^Closed")
	desk(gateway, paid+" --id "+id, 0, `0.00 -> 2,500,000.00\nIn force`) // though the payment is no longer listed
}

func TestDeskFailsOnAReportThatIsCutShortOrMalformed(t *testing.T) {
	t.Parallel()
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.URL.Path, "payers") {
			fmt.Fprint(w, "<html>")
			return
		}
		w.Header().Set("Content-Type", "text/csv")
		fmt.Fprint(w, "account,concept,amount\nA\x1b[2J,variation,1\x1b[2J\n")
		_ = http.NewResponseController(w).Flush()
		panic(http.ErrAbortHandler)
	}))
	defer mock.Close()
	expectRun(t, deskProcess(t, mock.URL, "", "report", "preview", "settlement"), 1,
		`^account [[:print:]\n]+variation[[:print:]\n]+NOT complete`)
	expectRun(t, deskProcess(t, mock.URL, "", "report", "preview", "settlement", "--format", "csv"), 1, "NOT complete")
	expectRun(t, deskProcess(t, mock.URL, "", "report", "preview", "margin"), 1, "other columns")
	expectRun(t, deskProcess(t, mock.URL, "", "report", "preview", "payers", "--format", "csv"), 1, "not a gateway's")
}
