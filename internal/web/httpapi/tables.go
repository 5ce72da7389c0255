package httpapi

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

// listColumns describes every column of the market's tables. The console builds its forms from this.
func listColumns(*call, *noInput) (api.TableColumns, error) {
	tables := map[market.Table][]api.TableColumn{}
	for _, t := range market.Tables() {
		layout, _ := t.Layout()
		tables[t] = present.Each(layout.Described, present.Column)
	}
	return api.TableColumns{Tables: tables}, nil
}

// getTable returns a page of one of the market's tables, with its cells written as in the table's file.
func getTable(c *call, in *struct {
	Paging
	Table  market.Table `path:"table"`
	Search string       `query:"q" maxLength:"256" doc:"Part of the row's key, in any case"`
}) (api.Table, error) {
	layout, known := in.Table.Layout()
	if !known {
		return api.Table{}, notFound("table", in.Table)
	}
	m := c.market()
	matches := searchFor(in.Search)
	page := api.Table{
		Columns: layout.Columns, Key: layout.Key, Fixed: append([]string{}, layout.Fixed...),
		Rows: []map[string]string{},
	}
	for at, cells := range m.Rows(in.Table, in.position(), func(key string) bool { return matches(key) }) {
		if len(page.Rows) == in.Limit {
			page.Next = cursorAt(at)
			break
		}
		row := make(map[string]string, len(cells))
		for i, cell := range cells {
			row[layout.Columns[i]] = cell
		}
		if in.Table == market.TablePrices && !m.Quotes[at].Updated.IsZero() {
			row["updated"] = m.Quotes[at].Updated.Format(time.RFC3339Nano)
		}
		page.Rows = append(page.Rows, row)
	}
	return page, nil
}
