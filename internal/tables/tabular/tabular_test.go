package tabular_test

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/tabular"
)

func TestColumnsAndCellsFollowTheFields(t *testing.T) {
	type row struct {
		PaymentAgent string
		Days         int `cell:"omitzero"`
		Ends         bool
		Rate         decimal.Decimal
		S            [2]decimal.Decimal `cell:"pesos"`
	}
	half := decimal.New(50, -2)
	table := tabular.Of([]row{{"AP01", 3, true, half, [2]decimal.Decimal{half, half.Neg()}}, {}})
	header := tabular.Header{
		{Name: "payment_agent"}, {Name: "days", Numeric: true}, {Name: "ends"},
		{Name: "rate", Numeric: true}, {Name: "s1", Numeric: true}, {Name: "s2", Numeric: true},
	}
	if !slices.Equal(table.Header, header) {
		t.Errorf("got %v, want %v", table.Header, header)
	}
	for i, want := range []string{"AP01,3,yes,0.5,0.50,-0.50", ",,no,0,0.00,0.00"} {
		if got := strings.Join(table.Row(i), ","); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

type fee struct {
	Member string
	Amount decimal.Decimal
}

func parse(file io.Reader) ([]fee, error) {
	return tabular.Parse[fee](tabular.Read(csv.NewReader(file), slices.Clone))
}

func TestParseFillsStructsAndLocatesABadCell(t *testing.T) {
	fees, err := parse(strings.NewReader("A,1.50\nB,2\n"))
	if err != nil || len(fees) != 2 || fees[0].Member != "A" || fees[0].Amount.String() != "1.5" {
		t.Errorf("got %v and %v", fees, err)
	}
	_, err = parse(strings.NewReader("A,1\nB,x\n"))
	if err == nil || !strings.Contains(err.Error(), "row 2, column amount") {
		t.Errorf("got %v, want the place of the bad cell", err)
	}
}

func TestAReadErrorIsNotMistakenForTheEndOfTheFile(t *testing.T) {
	_, err := parse(io.MultiReader(strings.NewReader("A,1\n"), iotest.ErrReader(io.ErrUnexpectedEOF)))
	if !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v, want the reader's error", err)
	}
}
