package demo

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/csv"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

const feedInterval = 2 * time.Second

// priceFeed sends prices through the API, as a real feed would. It moves the last prices, whoever
// set them, so it needs to know nothing of an officer's prices or of a close.
type priceFeed struct {
	house  *house
	client *client.Client
	script script
	step   int // of the script, already sent
}

func newPriceFeed(h *house, script script) (*priceFeed, error) {
	c, err := client.New(client.Config{URL: strings.Join(h.each((*node).url), ","), Token: h.keys.feed})
	return &priceFeed{house: h, client: c, script: script}, err
}

// open prices the day's new listings, and gives all else a last price. The IBR's is the day's fixing.
func (f *priceFeed) open(ctx context.Context) error {
	if _, err := f.send(ctx, quoter.PriceListings); err != nil {
		return err
	}
	_, err := f.move(ctx, nil)
	return err
}

// advance sends the script's next step.
func (f *priceFeed) advance(ctx context.Context) error {
	sent, err := f.move(ctx, f.script.moves(f.step+1))
	if sent {
		f.step++
	}
	return err
}

func (f *priceFeed) move(ctx context.Context, moves quoter.PriceChanges) (sent bool, err error) {
	return f.send(ctx, func(m *market.Market) ([]market.Edit, error) { return moves.Apply(m), nil })
}

// send drops prices that a close has overtaken, since they may be of contracts that it delisted.
func (f *priceFeed) send(
	ctx context.Context, quote func(*market.Market) ([]market.Edit, error),
) (sent bool, err error) {
	m, err := f.house.market()
	if err != nil {
		return false, err
	}
	edits, err := quote(m)
	if err != nil || len(edits) == 0 {
		return err == nil, err
	}
	// The end of the demo must not cut a request short, and pass for a failure.
	_, refusal := f.client.SendPrices(context.WithoutCancel(ctx), api.CommandID("feed-"+rand.Text()),
		"simulated prices", pricesFile(edits))
	if now, err := f.house.market(); err != nil || now.Settings.BusinessDate != m.Settings.BusinessDate {
		return refusal == nil, err
	}
	return refusal == nil, refusal
}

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
	_ = csv.NewWriter(&file).WriteAll(rows) // a Buffer never fails
	return file.Bytes()
}
