package api

import "github.com/riskgate/riskgate/internal/market"

// HedgeRequest asks for the ratios between an index and its shares.
type HedgeRequest struct {
	Index market.Symbol          `json:"index,omitempty" doc:"COLCAP by default"`
	Until Date                   `json:"until,omitempty" format:"date" doc:"The last day to use; by default the last of the month before the business date"`
	Since map[market.Symbol]Date `json:"since,omitempty" doc:"For a share, the day of a corporate event before which its prices do not count"`
	Files []HistoryFile          `json:"files" minItems:"1" maxItems:"100"`
}

// HistoryFile is a file of daily prices. Its columns are headed by symbols, or its name begins with the symbol of its
// closes.
type HistoryFile struct {
	Name string `json:"name" minLength:"1" maxLength:"256"`
	Text string `json:"text,omitempty" doc:"A CSV file"`
	Data []byte `json:"data,omitempty" doc:"In place of text, the bytes of a workbook or of text in any encoding"`
}

// HedgeRatios has rows for the table offsets. Nothing has changed until a command sets them.
type HedgeRatios struct {
	Ratios   []HedgeRatio `json:"ratios"`
	Warnings []string     `json:"warnings"`
}

// HedgeRatio is a row of offsets.csv, with the figures that it was estimated from.
type HedgeRatio struct {
	Priority  int            `json:"priority"`
	GroupA    market.GroupID `json:"group_a"`
	GroupB    market.GroupID `json:"group_b"`
	DeltaA    Decimal        `json:"delta_a"`
	DeltaB    Decimal        `json:"delta_b"`
	CreditPct Decimal        `json:"credit_pct"`

	Share          market.Symbol `json:"share"`
	Days           int           `json:"days"`
	From           Date          `json:"from"`
	To             Date          `json:"to"`
	Beta           Decimal       `json:"beta"`
	MeanPriceRatio Decimal       `json:"mean_price_ratio"`
}
