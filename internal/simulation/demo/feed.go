package demo

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/csv"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/web/api"
)

// feedInterval is the time between two steps of the price feed.
const feedInterval = 2 * time.Second

// priceFeed sends prices through the API, as a real feed would. It multiplies the last prices, whoever set them, so it
// needs to know nothing of an officer's prices or of a close.
type priceFeed struct {
	gateway *deployment
	script  script
	step    int // the last step of the script that was sent
}

// openDay prices the day's new listings, and gives everything else a last price. The IBR's is the day's fixing.
func (f *priceFeed) openDay(ctx context.Context) error {
	if _, err := f.send(ctx, quoter.PriceListings); err != nil {
		return err
	}
	_, err := f.sendChanges(ctx, nil)
	return err
}

// advance sends the script's next step. A step that is dropped is sent again by the next call.
func (f *priceFeed) advance(ctx context.Context) error {
	sent, err := f.sendChanges(ctx, f.script.changesAt(f.step+1))
	if sent {
		f.step++
	}
	return err
}

func (f *priceFeed) sendChanges(ctx context.Context, changes quoter.PriceChanges) (sent bool, err error) {
	return f.send(ctx, func(m *market.Market) ([]market.Edit, error) { return changes.Apply(m), nil })
}

// send sends the prices that quote gives for the market in force. If the day closes meanwhile, the gateway may refuse
// them, since the close delists contracts. That refusal is no error, and the prices are dropped.
func (f *priceFeed) send(
	ctx context.Context, quote func(*market.Market) ([]market.Edit, error),
) (sent bool, err error) {
	m, err := f.gateway.market()
	if err != nil {
		return false, err
	}
	edits, err := quote(m)
	if err != nil || len(edits) == 0 {
		return err == nil, err
	}
	// The end of the demo must not cut a request short, which would look like a failure.
	id := api.CommandID("feed-" + rand.Text())
	_, refusal := f.gateway.feedClient.SendPrices(context.WithoutCancel(ctx), id, "simulated prices", pricesFile(edits))
	now, err := f.gateway.market()
	if err == nil && now.Settings.BusinessDate == m.Settings.BusinessDate {
		err = refusal
	}
	return refusal == nil, err
}

// pricesFile writes edits of the prices table as the CSV file that the API takes.
func pricesFile(edits []market.Edit) []byte {
	layout, _ := market.TablePrices.Layout()
	rows := [][]string{layout.Columns}
	for _, e := range edits {
		var row []string
		for _, column := range layout.Columns {
			row = append(row, e.Row[column])
		}
		rows = append(rows, row)
	}
	var file bytes.Buffer
	_ = csv.NewWriter(&file).WriteAll(rows) // Writing to a Buffer never fails.
	return file.Bytes()
}
