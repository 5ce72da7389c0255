package history_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// This test reads real, published price histories, if they are beside the repository, and compares the result with a
// simple reader that is told each file's format.

// publicFile says how a public file is written, so that the test can read it without any detection.
type publicFile struct {
	name, dateLayout string
	separator        rune
	date             int   // the index of the column of dates
	columns          []int // the indexes of the columns of prices
}

// prices returns the prices in a column, and how many rows or days have to be left out.
func (p publicFile) prices(rows [][]string, column int) (prices map[market.Date]decimal.Decimal, bad int) {
	prices = map[market.Date]decimal.Decimal{}
	plain := map[rune]*strings.Replacer{
		',': strings.NewReplacer("$", "", ",", ""), ';': strings.NewReplacer(",", "."),
	}[p.separator]
	var calendar market.Calendar
	var disputed []market.Date
	for _, row := range rows[1:] {
		when, dateErr := time.Parse(p.dateLayout, row[p.date])
		price, priceErr := decimal.NewFromString(plain.Replace(row[column]))
		day := market.DateOf(when)
		if dateErr != nil || priceErr != nil || !price.IsPositive() {
			bad++
			continue
		}
		if rows[0][p.date] == "VIGENCIADESDE" { // A TRM is valid from the day after the trading that set it.
			day = calendar.Add(day, -1)
		}
		if other, repeated := prices[day]; repeated && !other.Equal(price) {
			disputed = append(disputed, day)
		}
		prices[day] = price
	}
	for _, day := range disputed {
		delete(prices, day)
	}
	return prices, bad + len(disputed)
}

func TestThePublicFilesGiveTheirPricesOrNameTheirBadRows(t *testing.T) {
	slow.Skip(t)
	folder := filepath.Join("..", "..", "..", "..", "shared", "data")
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the public price histories are not beside the repository")
	}
	const dayFirst = "2/1/2006"
	for _, p := range []publicFile{
		{"colcap_close_2008_2020.csv", dayFirst, ';', 0, []int{1}},
		{"colcap_ohlcv_2015_2024.csv", time.DateOnly, ',', 0, []int{4, 6}},
		{"eco_pfaval_isa_nutresa_close_2018_2020.csv", dayFirst, ';', 0, []int{1, 2, 3, 4}},
		{"eco_pfbcolom_isa_close_2008_2019.csv", dayFirst, ';', 0, []int{1, 2, 3}},
		{"ecopetrol_ohlcv_2007_2023.csv", time.DateOnly, ',', 0, []int{4, 5}},
		{"ibr_overnight_2008_2024.csv", dayFirst, ';', 0, []int{3}},
		{"pfbcolom_sura_celsia_close_2018_2020.csv", dayFirst, ';', 0, []int{1, 2, 3}},
		{"trm_1991_2025.csv", dayFirst, ',', 2, []int{0}},
	} {
		path := filepath.Join(folder, p.name)
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		reader := csv.NewReader(strings.NewReader(string(text)))
		reader.Comma = p.separator
		rows, err := reader.ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, column := range p.columns {
			want, bad := p.prices(rows, column)
			sources := []string{"X=" + path + ":" + rows[0][column]}
			symbols := []market.Symbol{"X"}
			warn := func(w string) { t.Log(w) }
			all, err := history.Load(sources, history.FromDisk, table.Options{}, symbols, history.Period{}, warn)
			if err != nil {
				t.Fatal(err)
			}
			got := all[0]
			if len(got.Prices) != len(want) || (bad > 0) != (len(got.Warnings) > 0) {
				t.Errorf("%s, %s: got %d prices and %d warnings, want %d prices and %d bad rows",
					p.name, got.Column, len(got.Prices), len(got.Warnings), len(want), bad)
			}
			for day, price := range want {
				if !got.Prices[day].Equal(price) {
					t.Fatalf("%s, %s, %s: got %s, want %s", p.name, got.Column, day, got.Prices[day], price)
				}
			}
		}
	}
}
