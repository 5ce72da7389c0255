package gateway_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has one test, in which days close while venues trade and operators send every kind of request. After a
// restart, every report must get its first answer, the figures must be unchanged, and the journal must verify.
//
// It uses the worked case "mixed-day" of testdata/cases, in which an account such as M1-2 belongs to the member M1.

// answeredReport is a report and what its ack said.
type answeredReport struct {
	riskcore.Report
	answer string
}

// answerIn returns what must stay the same when a report is repeated: the ack's ExecType, a space, its registration
// number and its text.
func answerIn(ack venue.Message) string {
	return ack.Get(tag.ExecType) + " " + ack.Get(tag.SecondaryTradeReportID) + ack.Get(tag.Text)
}

// busyDays is a gateway on which venues trade and operators work concurrently, while days close.
type busyDays struct {
	*testGateway
	workedCase casetest.Case
	today      atomic.Int64 // the business date that the venues use; it changes a little after each close

	mu        sync.Mutex
	answered  []answeredReport
	rounds    map[string]int // done since the last close, by worker
	transfers int            // accepted since the last close
}

// job is one round of a worker's task. Each worker has a client with its own operator name.
type job func(c *client.Client, round int) error

// trade returns a job that sends one of the case's trades under a new id, and repeats a much earlier one.
func (b *busyDays) trade(id market.VenueID) job {
	v := venuetest.LogOn(b.t, b.FIXAddress(), id, 1, "141=Y|")
	b.venues[id] = v
	var reports []riskcore.Report
	for _, r := range b.workedCase.Reports {
		if r.Venue == id && r.Action == riskcore.Register {
			reports = append(reports, r)
		}
	}
	var sent []answeredReport
	return func(_ *client.Client, round int) error {
		r := reports[round%len(reports)]
		r.ID = riskcore.ReportID(fmt.Sprint("T", round))
		r.TradeDate = market.Date(b.today.Load())
		if round%5 == 4 { // annul or correct an earlier trade
			r.Action = riskcore.Annul + riskcore.Action(round%2)
			r.Ref = sent[round-3].ID
		}
		sent = append(sent, answeredReport{r, answerIn(v.Report(r))})
		b.mu.Lock()
		b.answered = append(b.answered, sent[round])
		b.mu.Unlock()
		first := sent[round/2]
		if again := answerIn(v.Report(first.Report)); again != first.answer {
			return fmt.Errorf("%s was answered %q, and then %q", first.ID, first.answer, again)
		}
		return nil
	}
}

// transfer is a job that transfers part of the latest trade. The request may be refused, because that trade may be
// rejected, annulled or of a closed day by then.
func (b *busyDays) transfer(c *client.Client, round int) error {
	var r answeredReport
	b.mu.Lock()
	if len(b.answered) > 0 {
		r = b.answered[len(b.answered)-1]
	}
	b.mu.Unlock()
	member, _, _ := strings.Cut(string(r.Buyer.Account), "-")
	result, err := c.Move(b.t.Context(), api.MoveRequest{
		ID: api.CommandID(fmt.Sprint("move-", round)), Reason: "a test", Action: "transfer",
		Venue: r.Venue, Trade: r.ID, From: r.Buyer.Account, To: market.AccountID(fmt.Sprint(member, "-", round%3)),
		Quantity: "1",
	})
	if p, refused := errors.AsType[*api.Problem](err); refused && p.Status == http.StatusUnprocessableEntity {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if result.Status == api.Moved {
		b.transfers++
	}
	return err
}

// jobs returns each worker's job, by the worker's name.
func (b *busyDays) jobs() map[string]job {
	ctx := b.t.Context()
	return map[string]job{
		"BVC": b.trade("BVC"), "SEN": b.trade("SEN"), "transfers": b.transfer,
		"snapshots": func(*client.Client, int) error { return b.Snapshot() },
		"prices": func(c *client.Client, round int) error {
			file := fmt.Appendf(nil, "symbol,last\nTRM,%d.37\nTRMM19F,%[1]d.61\nECOM19F,%[1]d\n", 3080+round%40)
			_, err := c.SendPrices(ctx, api.CommandID(fmt.Sprint("prices-", round)), "a test", file)
			return err
		},
		"deposits": func(c *client.Client, round int) error {
			deposit := api.Edit{
				Action: market.Deposit, Table: market.TableAccounts,
				Row: map[string]string{"account": "M2-0", "collateral": "1"},
			}
			id := api.CommandID(fmt.Sprint("deposit-", round))
			_, err := c.Submit(ctx, api.Request{ID: id, Reason: "a test", Edits: []api.Edit{deposit}}, false)
			return err
		},
		"previews": func(c *client.Client, _ int) error {
			_, err := c.PreviewClose(ctx)
			return err
		},
		"shocks": func(c *client.Client, _ int) error {
			_, err := c.TryShock(ctx, api.Shock{Moves: []api.PriceMove{{PricePct: "3"}}})
			return err
		},
		"views": func(*client.Client, int) error {
			for _, path := range []string{"members/M1/history", "decisions", "accounts/M1-1/margin"} {
				if status, body := b.get("/api/v1/" + path); status != http.StatusOK {
					return fmt.Errorf("%s: %s", path, body)
				}
			}
			return nil
		},
	}
}

// client returns an API client that acts as the named operator.
func (b *busyDays) client(name string) *client.Client {
	c, err := client.New(client.Config{URL: "http://" + b.HTTPAddress(), Operator: operator.Name(name)})
	must(b.t, err)
	return c
}

// run starts the workers, closes the given number of days, and returns their dates. A day closes once every job has
// done a few more rounds and a transfer has been accepted.
func (b *busyDays) run(days int) (closed []api.Date) {
	const maxRounds, roundsADay = 2000, 4
	var workers sync.WaitGroup
	var done atomic.Bool
	defer workers.Wait()
	defer done.Store(true)
	jobs := b.jobs()
	for name, doRound := range jobs {
		c := b.client(name)
		workers.Go(func() {
			defer done.Store(true)
			for round := 0; round < maxRounds && !done.Load(); round++ {
				if err := doRound(c, round); err != nil {
					b.t.Errorf("%s: %v", name, err)
					return
				}
				b.mu.Lock()
				b.rounds[name]++
				b.mu.Unlock()
				time.Sleep(time.Millisecond) // so that no job leaves the others behind
			}
		})
	}
	dayIsDone := func() bool {
		b.mu.Lock()
		defer b.mu.Unlock()
		for name := range jobs {
			if b.rounds[name] < roundsADay || b.transfers == 0 {
				return done.Load()
			}
		}
		clear(b.rounds)
		b.transfers = 0
		return true
	}
	officer := b.client("officer")
	for {
		for !dayIsDone() {
			time.Sleep(time.Millisecond)
		}
		if len(closed) == days {
			return closed
		}
		summary, err := officer.CloseDay(b.t.Context(), api.Date(market.Date(b.today.Load()).String()), "a test")
		must(b.t, err)
		next, err := market.ParseDate(string(summary.Next))
		must(b.t, err)
		b.today.Store(int64(next))
		closed = append(closed, summary.Date)
	}
}

// figures returns the API's answers for every limit and every account, as one text.
func (b *busyDays) figures() string {
	_, all := b.get("/api/v1/limits")
	for _, a := range b.workedCase.Market.Accounts {
		_, body := b.get("/api/v1/accounts/" + string(a.ID))
		all += "\n" + body
	}
	return all
}

func TestDaysCloseAmidAllOtherWork(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "mixed-day")
	config := gateway.Config{DataDir: t.TempDir()}
	b := &busyDays{testGateway: start(t, config, c.Market), workedCase: c, rounds: map[string]int{}}
	b.today.Store(int64(c.Market.Settings.BusinessDate))
	closed := b.run(4) // through the end of repos, an NDF and the March futures on the TRM
	figures := b.figures()
	b.stop()

	b.testGateway = start(t, config, nil)
	registered := map[string]bool{}
	for _, first := range b.answered {
		if again := answerIn(b.report(first.Report)); again != first.answer {
			t.Errorf("%s of %s was answered %q, and after a restart %q", first.ID, first.Venue, first.answer, again)
		}
		if kind, number, _ := strings.Cut(first.answer, " "); kind == "F" || kind == "G" { // a trade or a correction
			if registered[number] {
				t.Errorf("two trades have the registration number %s", number)
			}
			registered[number] = true
		}
	}
	if now := b.figures(); now != figures {
		t.Errorf("it stopped with\n%s\nand has\n%s", figures, now)
	}
	// What some accounts pay in a day's settlement, the others collect.
	for _, date := range closed {
		_, file := b.get("/api/v1/reports/" + string(date) + "/settlement.csv")
		rows := casetest.Rows(t, file)
		sum := decimal.Zero
		for _, row := range rows {
			sum = sum.Add(decimal.RequireFromString(row[2]))
		}
		if len(rows) == 0 || !sum.IsZero() {
			t.Errorf("the %d amounts of %s add up to %s", len(rows), date, sum)
		}
	}
	b.stop()

	reader, err := persistence.OpenReader(t.Context(), config.DataDir)
	must(t, err)
	defer reader.Close()
	summary, err := reader.Verify(t.Context(), func(d persistence.Difference) { t.Errorf("decided again: %+v", d) })
	must(t, err)
	if summary.Snapshots == 0 {
		t.Error("no snapshot was checked")
	}
	reports := 0
	for rec, err := range reader.Records(t.Context(), persistence.Selection{}) {
		must(t, err)
		if !rec.Report.Action.IsTransfer() {
			reports++
		}
	}
	t.Log(summary)
	if reports != len(b.answered) {
		t.Errorf("the journal has %d decisions for %d reports", reports, len(b.answered))
	}
}
