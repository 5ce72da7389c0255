package demo

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"strings"
	"time"

	"github.com/riskgate/riskgate/market"
)

const (
	feedInterval = 2 * time.Second
	// The dollar swings by this share of its close, and comes back, so that the demo can run for ever.
	swing, swingPeriod = 0.0008, 90 * time.Second
	swungGroup         = "USDCOP"
)

// priceFeed sends the dollar's prices through the API, as a real feed would.
type priceFeed struct {
	market  *market.Market
	address string
	token   string
	started time.Time
}

func (f *priceFeed) rows() string {
	scale := 1 + swing*math.Sin(2*math.Pi*float64(time.Since(f.started))/float64(swingPeriod))
	moves := map[market.Symbol]bool{"TRM": true}
	for _, c := range f.market.Contracts {
		moves[c.Symbol] = c.Group == swungGroup && !c.Kind.IsOption()
	}
	var rows strings.Builder
	rows.WriteString("symbol,expiry,last\n")
	for _, q := range f.market.Quotes {
		if moves[q.Symbol] {
			fmt.Fprintf(&rows, "%s,%s,%.2f\n", q.Symbol, q.Expiry, q.Close.Float()*scale)
		}
	}
	return rows.String()
}

func (f *priceFeed) send(ctx context.Context) error {
	// The end of the demo must not cut a request short, and pass for a failure.
	request, err := http.NewRequestWithContext(context.WithoutCancel(ctx), http.MethodPost, "http://"+f.address+"/api/v1/prices", strings.NewReader(f.rows()))
	if err != nil {
		return err
	}
	request.Header = http.Header{"Authorization": {"Bearer " + f.token}, "Content-Type": {"text/csv"}}
	answer, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	if answer.StatusCode != http.StatusOK {
		err = fmt.Errorf("the simulated price feed got %s", answer.Status)
	}
	_ = answer.Body.Close()
	return err
}
