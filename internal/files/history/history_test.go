package history_test

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// These tests load price histories from small files. A source is written as on the command line: FILE, SYMBOL=FILE or
// SYMBOL=FILE:COLUMN.

// load writes files, given as name and text in turn, and loads the sources for March 2020. It returns the error, or
// else a line for each warning and then for each series, as in "ISA 03-09=1344.6 03-16=997".
func load(t *testing.T, sources string, files ...string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(file[0], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var lines []string
	from, _ := market.ParseDate("2020-03-01")
	options := table.Options{IsRate: func(symbol string) bool { return symbol == "IBR" }}
	symbols := []market.Symbol{"TRM", "ISA", "ECOPETROL", "IBR"}
	march := history.Period{From: from, To: from + 30}
	warn := func(warning string) { lines = append(lines, warning) }
	all, err := history.Load(strings.Fields(sources), history.FromDisk, options, symbols, march, warn)
	if err != nil {
		return err.Error()
	}
	for _, s := range all {
		line := string(s.Symbol)
		for _, day := range slices.Sorted(maps.Keys(s.Prices)) {
			line += fmt.Sprintf(" %s=%s", day.String()[5:], s.Prices[day])
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func expect(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestEveryWayOfSavingAFileGivesTheSamePrices(t *testing.T) {
	for name, text := range map[string]string{
		"plain":     "Date,Open,Close,Adj Close\n2020-03-09,1,1344.6,2\n2020-03-16,1,997,2\n",
		"Colombian": "\ufeffFecha;Cierre\r\n16/03/2020;997\r\n9/03/2020;$ 1.344,60\r\n",
		"English":   "\"VALOR\",\"date\"\n\"$1,344.60\",3/9/2020\n$997,3/16/2020",
		"titled":    "Precios \"de cierre\"\n\nFecha\tAcci\xf3n\tValor\n2020-03-09\t\t1344,6\n\t\t\n2020-03-16\t\t997\n",
		"UTF-16": "\xff\xfe" +
			strings.Join(strings.Split("Date,Close\n2020-03-09,1344.6\n2020-03-16,997\n", ""), "\x00") + "\x00",
		"dated title":  "Fecha:;17/03/2020\nFecha;Precio de cierre\n20200309;1.344,6\n16-mar-2020;997\n",
		"repeated day": "Date,ISA\n2020-03-09,1344.6\n2020-03-09,1344.60\n2020-03-16,997\n",
	} {
		t.Run(name, func(t *testing.T) { expect(t, load(t, "ISA=a.csv", "a.csv", text), "ISA 03-09=1344.6 03-16=997") })
	}
}

func TestSemicolonsMeanDecimalCommas(t *testing.T) {
	expect(t, load(t, "a.csv", "a.csv", "Fecha;IBR\n13/03/2020;4,251\n"), "IBR 03-13=4.251")
	expect(t, load(t, "a.csv", "a.csv", "Fecha;IBR\n13/03/2020;4,25 %\n"), "IBR 03-13=4.25")
}

// 23 March 2020 was a holiday, so Friday's trading set the TRM until Tuesday.
func TestATRMBelongsToTheDayOfItsTrading(t *testing.T) {
	const text = `VALOR,VIGENCIADESDE,VIGENCIAHASTA
4,25/03/2020,25/03/2020
3,21/03/2020,24/03/2020
2,10/03/2020,10/03/2020
1,07/03/2020,09/03/2020`
	expect(t, load(t, "trm_2020.csv", "trm_2020.csv", text), "TRM 03-06=1 03-09=2 03-20=3 03-24=4")
}

func TestBadRowsAreNamedAndLeftOut(t *testing.T) {
	const text = `Date,ISA
2020-03-02,10
2020/03/0/3,11
2020-03-04,null
2020-03-05,0
2020-03-06,12,5
2020-03-09,13
2020-03-09,14
2020-03-09,13`
	expect(t, load(t, "a.csv", "a.csv", text),
		`a.csv, column "ISA": row 6 is left out: has 3 cells where the header has 2
a.csv, column "ISA": row 3 is left out: "2020/03/0/3" is not a date such as 2019-01-16 or 16/01/2019
a.csv, column "ISA": row 4 is left out: "null" is not a number such as 3137.66 or 3.137,66; likewise 5
a.csv, column "ISA": row 8 is left out: row 7 has another price for 2020-03-09, so neither counts; likewise 9
ISA 03-02=10`)
}

func TestOneSeriesIsTakenForASymbol(t *testing.T) {
	files := []string{
		"old.csv", "Date,ISA,ECO\n2020-02-27,1,5\n2020-02-28,2,6\n",
		"new.csv", "Date,isa\n2020-03-02,3\n",
	}
	expect(t, load(t, "old.csv new.csv ECOPETROL=old.csv:ECO", files...),
		`old.csv: the market has no symbol for the columns ["ECO"]; SYMBOL=FILE:COLUMN gives one
old.csv: ISA is taken from new.csv instead
ECOPETROL 02-27=5 02-28=6
ISA 03-02=3`)
	expect(t, load(t, "new.csv ISA=old.csv", files...),
		"new.csv: ISA is taken from old.csv instead\nISA 02-27=1 02-28=2")
}

func TestABadFileOrSourceIsRefused(t *testing.T) {
	const good = "Date,Close\n2020-03-09,1\n"
	for _, c := range []struct{ sources, text, want string }{
		{
			"ISA=a.csv", "Date,Close\n09/03/2020,1\n10/03/2020,2",
			`a.csv, row 2: "09/03/2020" is ambiguous; write 2020-03-09 or 2020-09-03, or settle it with --date-order dmy or mdy`,
		},
		{
			"ISA=a.csv", "Date;Close\n2020-03-09;951\n2020-03-10;1.165",
			`a.csv, row 3: "1.165" is ambiguous; write 1165 for thousands or 1.1650 for decimals, or settle it with --decimal-mark`,
		},
		{
			"ISA=a.csv", "Date;Close\n2020-03-09;1.5\n2020-03-10;1,5",
			`"1.5" in row 2 has a decimal point, but "1,5" in row 3`,
		},
		{"ISA=a.csv", "Date,Close\n2020-03-09,\"1\n", "row 2: extraneous or missing"},
		{"ISA=a.csv", "Date,Close\n2020-03-09,951\n2020-03-10,1.165", `"1.165" is ambiguous`},
		{"ISA=a.csv", "Date,Close\n2020-03-09,5%\n", "only an index is quoted in percent"},
		{"ISA=a.csv", "Date,Close,close\n2020-03-09,1,2\n", "has two columns headed"},
		{"ISA=a.csv", "Date,Close\n2020-03-09,null\n", `column "Close" has no prices`},
		{"ISA=a.csv", "2020-03-09,1\n", "has no header"},
		{"ISA=a.csv", strings.Repeat(" ", 32<<20+1), "is larger than 32 MiB"},
		{"ISA=a.csv:Last", good, `name one of its columns, ["Date" "Close"]`},
		{"ISA=a.csv ISA=a.csv", good, "ISA is given two histories"},
		{"ECO=a.csv", good, `no underlying, security or contract "ECO"`},
		{"a.csv", good, "as in SYMBOL=a.csv:COLUMN"},
		{"ISA=b.csv", good, "b.csv: "},
	} {
		if got := load(t, c.sources, "a.csv", c.text); !strings.Contains(got, c.want) {
			t.Errorf("%s gives %q, want %q", c.sources, got, c.want)
		}
	}
}

func TestFilesShareALimitOnCells(t *testing.T) {
	open := func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("Date,ISA\n2020-03-09,1344.6\n2020-03-16,997\n")), nil
	}
	loadFiles := func(names ...string) error {
		options := table.Options{MaxCells: 10} // Each file has six.
		_, err := history.Load(names, open, options, []market.Symbol{"ISA"}, history.Period{}, func(string) {})
		return err
	}
	expect(t, fmt.Sprint(loadFiles("a")), "<nil>")
	expect(t, fmt.Sprint(loadFiles("a", "b")),
		"b: brings the files to more than 10 cells; keep the columns and years that are needed")
}
