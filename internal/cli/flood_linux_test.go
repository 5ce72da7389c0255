package cli

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
	"github.com/riskgate/riskgate/internal/web/api"
)

// This file is BenchmarkFlood, which measures a gateway's memory while many clients send it the costliest requests.

const (
	floodTime = 40 * time.Second
	// floodMaxMiB is the resident memory at which the benchmark kills the gateway, to spare the machine.
	floodMaxMiB = 2048
	// floodOperators is enough operator names to use up every one of the API's budgets.
	floodOperators = 4
	// freshID in a body is replaced by a new id each time that the body is sent.
	freshID = "FRESH-ID"
)

// flood is a request that several clients make over and over.
type flood struct {
	name    string
	clients int
	route   string
	body    string
	unread  bool         // whether a client leaves the answer waiting
	client  *http.Client // nil for http.DefaultClient
}

// jsonList fills a format's %s with count items.
func jsonList(format string, count int, item func(int) string) string {
	items := make([]string, count)
	for i := range items {
		items[i] = item(i)
	}
	return fmt.Sprintf(format, strings.Join(items, ","))
}

// commandOf returns the JSON of a command with count edits.
func commandOf(id string, count int, edit func(int) string) string {
	return jsonList(`{"id":"`+id+`","reason":"a flood","edits":[%s]}`, count, edit)
}

// newAccount returns the JSON of an edit that adds the account F0, F1 and so on.
func newAccount(i int) string {
	const cells = `"member":"M001","kind":"client","collateral":"1000","otc":"yes"`
	return fmt.Sprintf(`{"action":"add","table":"accounts","row":{"account":"F%d",%s}}`, i, cells)
}

// floods returns the costliest known request for each way of reading a body and of giving an answer.
func floods(b *testing.B) []flood {
	empty := func(int) string { return "{}" }
	deposit := func(i int) string {
		return fmt.Sprintf(`{"action":"deposit","table":"accounts","row":{"account":"F%d","collateral":"1"}}`, i)
	}
	withCells := func(value string, count int) func(int) string {
		cell := func(i int) string { return fmt.Sprintf(`"%c":%s`, 'a'+i, value) }
		edit := jsonList(`{"action":"set","table":"accounts","row":{%s}}`, count, cell)
		return func(int) string { return edit }
	}
	workbook := func(part, start, repeated, end string) string {
		text := start + strings.Repeat(repeated, 31<<20/len(repeated)) + end
		return string(xlsxtest.FromParts(b, map[string]string{part: text}))
	}
	const header = `<worksheet><row><c t="str"><v>symbol</v></c></row>`
	wideRow := "<row>" + strings.Repeat("<c><v>1</v></c>", 1000) + "</row>"
	cells := workbook(xlsxtest.SheetPart, header, wideRow, "</worksheet>")
	const styleSheet = `<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><cellXfs>`
	styles := workbook(xlsxtest.StylesPart, styleSheet, "<xf/>", "</cellXfs></styleSheet>")
	rows := "symbol\n" + strings.Repeat("A\n", 2_000_000)
	history, _ := json.Marshal(api.HedgeRequest{
		Files: []api.HistoryFile{{Name: "h", Text: "date,COLCAP\n" + rows[:2_700_000]}},
	})
	largest := commandOf("largest", 20_000, newAccount)

	return []flood{
		{name: "long", clients: 32, route: "POST /commands", body: commandOf("long", 46_000, deposit)},
		{name: "empty", clients: 6, route: "POST /commands", body: commandOf("empty", 1_300_000, empty)},
		{name: "shocks", clients: 6, route: "POST /what-if/prices", body: jsonList(`{"moves":[%s]}`, 1_300_000, empty)},
		{name: "numbers", clients: 8, route: "POST /commands", body: commandOf("numbers", 20_000, withCells("0", 26))},
		{name: "columns", clients: 8, route: "POST /commands", body: commandOf("columns", 20_000, withCells(`""`, 23))},
		{name: "dense", clients: 32, route: "POST /commands", body: commandOf("dense", 5000, empty)},
		{name: "small", clients: 64, route: "POST /commands", body: commandOf("small", 990, empty)},
		{
			name: "previews", clients: 4, route: "POST /commands?preview=true",
			body: strings.ReplaceAll(largest, `"F`, `"G`),
		},
		{name: "deposits", clients: 4, route: "POST /commands", body: commandOf(freshID, 20_000, deposit)},
		{name: "retries", clients: 8, route: "POST /commands", body: largest, unread: true},
		{name: "csv", clients: 8, route: "POST /prices", body: rows},
		{name: "cells", clients: 4, route: "POST /prices", body: cells},
		{name: "styles", clients: 4, route: "POST /prices", body: styles},
		{name: "read", clients: 4, route: "POST /prices/read", body: cells},
		{name: "histories", clients: 4, route: "POST /hedge-ratios", body: string(history)},
		{name: "effects", clients: 64, route: "GET /commands/largest", unread: true},
		{name: "reviews", clients: 8, route: "POST /commands/largest/approve"},
		{name: "tables", clients: 32, route: "GET /market/accounts?limit=1000", unread: true},
		{name: "reports", clients: 32, route: "GET /reports/today/stress_accounts.json", unread: true},
	}
}

// send makes the request once, and returns an error unless it is served.
func (f flood) send(ctx context.Context, s *server, operator string) error {
	method, path, _ := strings.Cut(f.route, " ")
	body := strings.NewReader(strings.Replace(f.body, freshID, rand.Text(), 1))
	request, _ := http.NewRequestWithContext(ctx, method, "http://"+s.HTTP+"/api/v1"+path, body)
	request.Header.Set("Riskgate-Operator", operator)
	answer, err := cmp.Or(f.client, http.DefaultClient).Do(request)
	if err != nil {
		return err
	}
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK {
		problem, _ := io.ReadAll(answer.Body)
		return fmt.Errorf("%s: %.300s", answer.Status, problem)
	}
	if f.unread {
		sleep(ctx, floodTime/3)
		return nil
	}
	_, err = io.Copy(io.Discard, answer.Body)
	return err
}

// sleep waits for a length of time, or until ctx ends.
func sleep(ctx context.Context, length time.Duration) {
	select {
	case <-time.After(length):
	case <-ctx.Done():
	}
}

// peakMiB returns the most memory that the process has had resident.
func (s *server) peakMiB() (peak int) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.Process.Pid))
	_, rest, _ := bytes.Cut(status, []byte("VmHWM:"))
	_, _ = fmt.Sscan(string(rest), &peak) // a process that has ended has none
	return peak >> 10
}

// BenchmarkFlood measures a gateway's memory under the costliest requests, all at once and then each kind alone, and
// how long a halt takes meanwhile.
func BenchmarkFlood(b *testing.B) {
	all := floods(b)
	b.Run("all", func(b *testing.B) { measureFloods(b, floodTime, all...) })
	for _, f := range all {
		b.Run(f.name, func(b *testing.B) { measureFloods(b, floodTime/5, f) })
	}
}

// measureFloods starts a gateway with 20,000 more accounts than the sample, and runs the floods against it for a length
// of time. It reports the peak memory, and the longest that an officer waited for a halt.
func measureFloods(b *testing.B, length time.Duration, floods ...flood) {
	dir := b.TempDir()
	run(b, "init", filepath.Join(dir, "market"))
	args := serveArgs(filepath.Join(dir, "data"), "--no-auth", "--market", filepath.Join(dir, "market"))
	s := launch(b, riskgate(b, args...))
	largest := flood{route: "POST /commands", body: commandOf("largest", 20_000, newAccount)}
	if err := largest.send(b.Context(), s, "operator-0"); err != nil {
		b.Fatal(err)
	}
	before := s.peakMiB()

	// The officer connects first and keeps the connection. The flood comes from the same address, and opens so many at
	// once that the gateway closes some of that address's new ones.
	const edit = `{"action":"set","table":"settings","row":{"name":"halted","value":"yes"}}`
	halt := flood{route: "POST /commands", body: commandOf(freshID, 1, func(int) string { return edit })}
	halt.client = &http.Client{Transport: new(http.Transport)}
	must(b, halt.send(b.Context(), s, "officer"))

	ctx, cancel := context.WithTimeout(b.Context(), length)
	var clients sync.WaitGroup
	defer clients.Wait()
	defer cancel()
	for _, f := range floods {
		for i := range f.clients {
			clients.Go(func() {
				for ctx.Err() == nil {
					_ = f.send(ctx, s, fmt.Sprint("operator-", i%floodOperators)) // most are refused
					sleep(ctx, time.Second)
				}
			})
		}
	}
	clients.Go(func() {
		for ctx.Err() == nil && s.peakMiB() < floodMaxMiB {
			time.Sleep(20 * time.Millisecond)
		}
		if ctx.Err() == nil {
			b.Errorf("killed at %d MiB", s.peakMiB())
			_ = s.Process.Kill()
			cancel()
		}
	})

	var slowest time.Duration
	for ctx.Err() == nil {
		started := time.Now()
		if err := halt.send(b.Context(), s, "officer"); err != nil {
			b.Errorf("a halt failed after %v: %v", time.Since(started), err)
		}
		slowest = max(slowest, time.Since(started))
		time.Sleep(200 * time.Millisecond)
	}
	b.ReportMetric(float64(before), "before-MiB")
	b.ReportMetric(float64(s.peakMiB()), "peak-MiB")
	b.ReportMetric(slowest.Seconds(), "slowest-halt-s")
}
