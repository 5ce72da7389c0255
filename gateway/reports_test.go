package gateway_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests read the end-of-day reports of 2019-03-08, the closed day in testdata/format-1/data.

// startOnFormat1 starts a gateway on a copy of the stored data folder of format 1.
func startOnFormat1(t *testing.T) *testGateway {
	t.Helper()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("../testdata/format-1/data")))
	return start(t, gateway.Config{DataDir: dir}, nil)
}

func TestTheCloseOfFormat1IsReadWhole(t *testing.T) {
	t.Parallel()
	g := startOnFormat1(t)
	_, body := g.get("/api/v1/reports/2019-03-08")
	const totals = `"collects":"14137288.89","pays":"14137288.89","to_post":"2903448952.95","stale_prices":6}`
	if !strings.Contains(body, `"date":"2019-03-08","next":"2019-03-11"`) || !strings.HasSuffix(body, totals) {
		t.Errorf("got %s, want it to end with %s", body, totals)
	}
	var summary api.Close
	must(t, json.Unmarshal([]byte(body), &summary))
	if len(summary.Reports) != 9 {
		t.Errorf("it lists %d reports, want 9", len(summary.Reports))
	}
	for _, r := range summary.Reports {
		status, text := g.get("/api/v1/reports/2019-03-08/" + r.Report + ".csv")
		if rows := casetest.Rows(t, text); status != http.StatusOK || len(rows) != r.Rows {
			t.Errorf("%s: got status %d and %d rows, want %d rows", r.Report, status, len(rows), r.Rows)
		}
	}
}

// storeFees replaces the fees of the closed day with rows as format 1 stored them, and cuts lost bytes off the end.
func (g *testGateway) storeFees(rows string, lost int) {
	g.t.Helper()
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, err := io.WriteString(zip, rows)
	must(g.t, errors.Join(err, zip.Close()))
	reports := collection.New[[]byte](g.Term().Journal(), "report")
	must(g.t, g.Term().Sequencer.WriteMetadata(reports.Record("2019-03-08/fees", packed.Bytes()[:packed.Len()-lost])))
}

func TestADamagedReportNeverPassesForAWholeOne(t *testing.T) {
	t.Parallel()
	g := startOnFormat1(t)
	const line = "RICH,futures,clearing,contract,2,1.5,3.00\n"
	many := strings.Repeat(line, 1000) // more than a buffer, so the status has been sent when the error is met

	// The statement adds up the 1000 lines: 2000 contracts at 1.5 each.
	g.storeFees(many, 0)
	if _, got := g.get("/api/v1/reports/2019-03/fees.csv"); !strings.HasSuffix(got, ",2000,1.5,3000.00") {
		t.Errorf("the month's statement is %s", got)
	}

	// With the end of the gzip stream cut off, the error shows only after the rows have been read.
	g.storeFees(many, 4)
	for _, file := range []string{"fees.csv", "fees.json"} {
		answer, err := http.Get("http://" + g.HTTPAddress() + "/api/v1/reports/2019-03-08/" + file)
		must(t, err)
		_, err = io.ReadAll(answer.Body)
		must(t, answer.Body.Close())
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%s: got %v, want the answer to break off", file, err)
		}
	}
	for rows, lost := range map[string]int{many: 4, strings.Replace(line, "1.5", "x", 1): 0} {
		g.storeFees(rows, lost)
		if status, body := g.get("/api/v1/reports/2019-03/fees.csv"); status < http.StatusInternalServerError {
			t.Errorf("a statement of damaged days got %d: %s", status, body)
		}
	}
}
