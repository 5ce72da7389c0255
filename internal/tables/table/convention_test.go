package table_test

import (
	"bytes"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
)

// A file's convention is its decimal mark and the order of its dates. These tests check how the reader works it out,
// and that it refuses a cell that could be read in two ways.

// pricesSpec is a made-up table with columns of several kinds.
var pricesSpec = table.Spec{
	File: "t", Table: "prices", Aliases: "precios", Required: []string{"symbol"},
	Columns: []table.Column{
		{Name: "symbol", Aliases: "símbolo, nemotécnico, nemo, contrato, instrumento"},
		{Name: "multiplier", Aliases: "multiplicador", Kind: lexicon.Size},
		{Name: "last", Aliases: "último, último precio", Kind: lexicon.Quote},
		{Name: "rate_pct", Aliases: "tasa", Kind: lexicon.Percent},
		{Name: "expiry", Aliases: "vencimiento, fecha de vencimiento", Kind: lexicon.Date},
		{Name: "otc", Aliases: "extrabursátil", Kind: lexicon.YesNo},
		{Name: "opens", Aliases: "apertura, hora de apertura", Kind: lexicon.Clock},
	},
}

// cellsIn reads a file as pricesSpec. It returns the cells that are not blank, separated by spaces, or else the
// problems.
func cellsIn(file []byte, o table.Options) string {
	var found table.Findings
	var cells []string
	table.Read(bytes.NewReader(file), pricesSpec, o, &found, func(row *table.Row) {
		for _, column := range pricesSpec.Columns {
			cells = append(cells, strings.Fields(table.May(row, column.Name, table.AsText))...)
		}
	})
	if len(found.Problems) > 0 {
		return found.Problems.Error()
	}
	return strings.Join(cells, " ")
}

func TestTheWholeFileDecidesTheConvention(t *testing.T) {
	var none table.Options
	comma := table.Options{Given: notation.Convention{Numbers: notation.Colombian, Dates: notation.DayFirst}}
	point := table.Options{Given: notation.Convention{Numbers: notation.English, Dates: notation.MonthFirst}}
	// With these options the reader knows that a price is near 2900, and that IBR is a rate.
	priced := table.Options{
		Price: func(string) float64 { return 2900 }, IsRate: func(symbol string) bool { return symbol == "IBR" },
	}
	for _, c := range []struct {
		file    string
		options table.Options
		want    string // the cells, or ! and part of the problem
	}{
		{"symbol;multiplier;last\nA;50.000;\nB;;3.137,66", none, "A 50000 B 3137.66"},
		{"symbol,multiplier,last\nA,\"50,000\",3137.66", none, "A 50000 3137.66"},
		{"symbol;multiplier\n1,5;50.000", none, "!--decimal-mark comma or point"}, // an id is no evidence
		{"symbol;multiplier\nA;50.000", comma, "A 50000"},
		{"symbol;multiplier\nA;50.000", point, "A 50.0000"},
		{"symbol;last\nA;5.3\nB;2,5", none, `!"5.3" does not have a decimal comma`}, // the separator breaks a tie
		// A size with three decimals needs the setting, whatever else the file shows.
		{"symbol,multiplier,last\nA,50.000,0.01", none, "!write 50000 for thousands or 50.0000 for decimals"},
		{"symbol;multiplier;last\nA;50,000;0,01", none, "!write 50000 for thousands or 50,0000 for decimals"},
		{"symbol,multiplier,last\nA,50.000,0.01", comma, "!is ambiguous"},
		// The two forms that the product exports.
		{"symbol,last\nA,103.945", none, "A 103.945"},
		{"symbol;last\nA;103,945", none, "A 103.945"},
		{"symbol,last\nA,103.945\nB,0.5", comma, "A 103.945 B 0.5"},
		{"symbol;last\nA;103,945\nB;2.930", none, "!is ambiguous"},
		{"symbol,last\nA,$ 2.930", none, "!is ambiguous"},
		{"symbol\tlast\nA\t2.930", none, "!is ambiguous"},
		{"symbol;last\nA;2.930\nB;0.5", comma, "!is ambiguous"},
		{"symbol;last\nA;2.930\nB;0.5\nC;0,5", none, "!row 2, column last: \"2.930\" is ambiguous"},
		{"symbol,last\nA,2.930", priced, "!is ambiguous"},
		{"symbol;last\nA;2.930\nB;0,5", priced, "A 2930 B 0.5"},
		{"symbol;last;rate_pct\nIBR;4,25%;5,3 %", priced, "IBR 4.25 5.3"},
		{"symbol;last\nTRM;4,25%", priced, "!last is not in percent"},
		{
			"symbol;expiry\nA;03/04/2019\nB;16/01/2019\nC;20190116\nD;43481", none,
			"A 2019-04-03 B 2019-01-16 C 2019-01-16 D 2019-01-16",
		},
		{"symbol;expiry\nA;03/04/2019", none, "!--date-order dmy or mdy"},
		{"symbol;expiry\nA;03/04/2019", point, "A 2019-03-04"},
		{"symbol;expiry\nA;03/04/2019\nB;01/16/2019", comma, "!is ambiguous"},
		{
			"sep=;\nPrecios \"de hoy\"\n\n;Símbolo; OTC ;Hora de apertura;\n;007;Sí;8:00 a. m.;\n;'=1;FALSO;;;\n;a\"b;;;",
			none, `007 yes 08:00 =1 no a"b`,
		},
	} {
		got := cellsIn([]byte(c.file), c.options)
		part, refused := strings.CutPrefix(c.want, "!")
		if got != c.want && (!refused || !strings.Contains(got, part)) {
			t.Errorf("%q gives %s, want %s", c.file, got, c.want)
		}
	}
}

func TestAWorkbooksNumbersNeedNoConvention(t *testing.T) {
	header := []any{"symbol", "multiplier", "last", "rate_pct", "expiry"}
	notes := xlsxtest.Sheet{Name: "Notas", Rows: [][]any{{"Léame"}}}
	day := time.Date(2019, time.April, 3, 0, 0, 0, 0, time.UTC)
	for want, row := range map[string][]any{
		"7 1.1250 103.945 5.3 2019-04-03": {7, 1.125, 103.945, xlsxtest.Formatted{Value: 0.053, Format: "0.0%"}, day},
		"A 50000 5.3 2019-01-16":          {"A", "50.000", nil, 5.3, 43481},
		"multiplier is not in percent":    {"A", xlsxtest.Formatted{Value: 0.5, Format: "0%"}},
		"where a number belongs":          {"A", day},
		"give the column the format Text": {day},
	} {
		file := xlsxtest.Write(t, notes, xlsxtest.Sheet{Name: "Hoja1", Rows: [][]any{{"Título"}, {}, header, row}})
		got := cellsIn(file, table.Options{Given: notation.Convention{Numbers: notation.Colombian}})
		if !strings.Contains(got, want) {
			t.Errorf("%v gives %s, want %s", row, got, want)
		}
	}

	// Of two sheets that fit, only one with the table's name can be chosen.
	first := xlsxtest.Sheet{Name: "Ayer", Rows: [][]any{header, {"A"}}}
	second := xlsxtest.Sheet{Name: "Hoy", Rows: [][]any{header, {"B"}}}
	got := cellsIn(xlsxtest.Write(t, first, second), table.Options{})
	if !strings.Contains(got, `in two sheets, "Ayer" and "Hoy"`) {
		t.Errorf("two sheets give %s", got)
	}
	second.Name = "Precios"
	if cellsIn(xlsxtest.Write(t, first, second), table.Options{}) != "B" {
		t.Error("the sheet with the table's name is not taken")
	}
}

// FuzzRead checks that every cell read from any file is in the plain form, and that each problem is one line of text.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"symbol,multiplier,last,rate_pct,expiry\nA,50000,3137.66,5.3,2019-01-16\n",
		"\ufeffTítulo\r\nSímbolo;Multiplicador;Último;Tasa %;Vencimiento\r\n007;50.000;($ 3.137,66);5,3%;16/01/2019\r\n",
		"S\xedmbolo\tlast\texpiry\r\"A\"\"\"\t1,234\t16 de enero de 2019\r",
		"\xff\xfes\x00y\x00m\x00b\x00o\x00l\x00\n\x00A\x00",
	} {
		f.Add([]byte(seed))
	}
	f.Add(xlsxtest.Write(f, xlsxtest.Sheet{Name: "prices", Rows: [][]any{{"symbol", "last"}, {"A", 1.5}}}))
	number := regexp.MustCompile(`^(-?\d+(\.\d+)?)?$`)
	date := regexp.MustCompile(`^(\d{4}-\d\d-\d\d)?$`)
	forms := map[string]*regexp.Regexp{"multiplier": number, "last": number, "rate_pct": number, "expiry": date}
	f.Fuzz(func(t *testing.T, file []byte) {
		var found table.Findings
		table.Read(bytes.NewReader(file), pricesSpec, table.Options{MaxBytes: 1 << 20}, &found, func(row *table.Row) {
			for column, form := range forms {
				if text := table.May(row, column, table.Unambiguous(table.AsText)); !form.MatchString(text) {
					t.Errorf("%s reads as %q", column, text)
				}
			}
		})
		for _, line := range append(found.Problems, found.Warnings...).Lines() {
			if strings.ContainsAny(line, "\n\r\x1b") || len(line) > 2000 {
				t.Errorf("a problem reads %q", line)
			}
		}
	})
}
