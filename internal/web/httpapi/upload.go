package httpapi

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"strings"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

// maxUploadTextBytes bounds the text of all a file's cells. A workbook can hold far more text than its own size.
const maxUploadTextBytes = 2 * maxBodyBytes

// Notation holds the query parameters that say how an uploaded table writes its numbers and dates.
type Notation struct {
	DecimalMark string `query:"decimal_mark" enum:"comma,point" doc:"For a file that leaves open what 2.930 is"`
	DateOrder   string `query:"date_order" enum:"dmy,mdy" doc:"For a file that leaves open what 03/04/2019 is"`
}

func (n Notation) options() table.Options {
	return table.Options{
		Via:   table.Query,
		Given: notation.Convention{Numbers: notation.Numbers(n.DecimalMark), Dates: notation.Dates(n.DateOrder)},
	}
}

// priceEdits reads an uploaded file of prices as edits. The format is detected from the bytes and not from the
// Content-Type, so the file may also be a workbook.
func (c *call) priceEdits(file []byte, n Notation) ([]market.Edit, error) {
	edits, err := editfile.Read(bytes.NewReader(file), market.Set, market.TablePrices,
		quoted.In(c.market(), n.options()))
	if err != nil {
		return nil, unprocessable(err)
	}
	size := 0
	for _, e := range edits {
		for _, cell := range e.Row {
			size += len(cell)
		}
	}
	if size > maxUploadTextBytes {
		return nil, refusal.Invalid.Errorf("the file's cells have more than %d MiB of text", maxUploadTextBytes>>20)
	}
	return edits, nil
}

// setPrices submits an uploaded file of prices as a command.
func setPrices(c *call, in *struct {
	Notation
	ID      desk.ID `query:"id" pattern:"^[A-Za-z0-9][A-Za-z0-9._:-]{0,63}$" doc:"With it, a retry cannot undo later prices"`
	Reason  string  `query:"reason" maxLength:"500"`
	RawBody []byte  `contentType:"text/csv"`
}) (receipt api.PriceReceipt, err error) {
	edits, err := c.priceEdits(in.RawBody, in.Notation)
	if err != nil {
		return receipt, err
	}
	id := cmp.Or(in.ID, desk.ID("prices-"+strings.ToLower(rand.Text())))
	receipt.Command, err = c.submit(desk.Request{ID: id, Reason: cmp.Or(in.Reason, "new prices"), Edits: edits})
	if problems, ok := errors.AsType[table.Problems](err); ok {
		// The desk knows only edits, but whoever sent a file needs to be told its rows.
		return receipt, unprocessable(problems.InFile("prices.csv"))
	}
	if receipt.Command.Status == api.Applied {
		receipt.Updated = len(edits)
	}
	return receipt, err
}

// readPrices returns the edits that an uploaded file of prices stands for, and changes nothing.
func readPrices(c *call, in *struct {
	Notation
	RawBody []byte `contentType:"text/csv"`
}) (api.Edits, error) {
	edits, err := c.priceEdits(in.RawBody, in.Notation)
	if err == nil && len(edits) == 0 {
		err = refusal.Invalid.Errorf("the file has no rows")
	}
	return api.Edits{Edits: present.Each(edits, present.Edit)}, err
}
