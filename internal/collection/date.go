package collection

import "github.com/riskgate/riskgate/internal/market"

// Date is a market.Date that JSON holds as text, such as "2019-01-16", or "" for no date.
type Date market.Date

func (d Date) String() string { return market.Date(d).String() }

// MarshalText implements encoding.TextMarshaler.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Date) UnmarshalText(text []byte) (err error) {
	var day market.Date
	if len(text) > 0 {
		day, err = market.ParseDate(string(text))
	}
	*d = Date(day)
	return err
}
