package market_test

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
)

// These tests load the small market validFiles of fixture_test.go as people's spreadsheets would save it: in Spanish,
// with Colombian numbers, as workbooks, and with mistakes.

// spanish translates some of the names and words in validFiles.
var spanish = map[string]string{
	"members.csv": "Miembros.csv", "accounts.csv": "CUENTAS.txt", "settings.csv": "Configuración.csv",

	"member": "Miembro", "clearing_member": "Miembro liquidador", "collateral": "Garantía (COP)", "kind": "TIPO",
	"multiplier": "Multiplicador", "fluctuation_pct": "Fluctuación (%)", "expiry": "Vencimiento",
	"close": "Precio de cierre", "max_quantity": "Max Quantity", "business_date": "Fecha de negocio",

	"yes": "Sí", "own": "Propia", "non_clearing": "No liquidador", "future call put": "Futuro, call, put",
}

// rowsOf splits CSV text that has no quoted cells.
func rowsOf(text string) (rows [][]string) {
	for line := range strings.Lines(text) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), ","))
	}
	return rows
}

// ungrouped matches a number that still lacks a thousands mark.
var ungrouped = regexp.MustCompile(`^(-?\d+)(\d{3})`)

// colombian writes a cell as a spreadsheet with Colombian settings shows it.
func colombian(column, cell string) string {
	if day, err := time.Parse(time.DateOnly, cell); err == nil {
		return day.Format("2/01/2006")
	}
	if _, err := strconv.ParseFloat(cell, 64); err != nil {
		return cmp.Or(spanish[cell], cell)
	}
	cell = strings.Replace(cell, ".", ",", 1)
	for ungrouped.MatchString(cell) {
		cell = ungrouped.ReplaceAllString(cell, "$1.$2")
	}
	if strings.HasSuffix(column, "_pct") {
		return cell + "%"
	}
	if column == "capital" || column == "collateral" {
		return "$ " + cell
	}
	return cell
}

func TestAColombianFolderIsTheSameMarket(t *testing.T) {
	want := mustLoad(t, validFolder())
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	}
	for seed := range uint64(slow.Count(40, 4)) {
		random := rand.New(rand.NewPCG(seed, 1))
		folder := fstest.MapFS{}
		for _, name := range slices.Sorted(maps.Keys(validFiles)) {
			rows := rowsOf(validFiles[name])
			separator := []string{";", "\t"}[random.IntN(2)]
			end := []string{"\n", "\r\n", "\r"}[random.IntN(3)]
			text := strings.Repeat("Cámara de riesgo"+separator+end+end, random.IntN(2)) // Half of the files get a title.
			order := random.Perm(len(rows[0]))
			for _, row := range rows {
				var cells []string
				for _, at := range order {
					cells = append(cells, colombian(rows[0][at], row[at]))
				}
				text += strings.Join(cells, separator) + end + strings.Repeat(separator+end, random.IntN(2))
			}
			data, err := encodings[random.IntN(len(encodings))].NewEncoder().Bytes([]byte(text))
			if err != nil {
				t.Fatal(err)
			}
			folder[cmp.Or(spanish[name], name)] = &fstest.MapFile{Data: data}
		}
		expectSame(t, mustLoad(t, folder), want)
	}
}

// sheetOf returns one of validFiles as a sheet, with dates, numbers and percentages as a workbook stores them.
func sheetOf(name string) xlsxtest.Sheet {
	rows := rowsOf(validFiles[name])
	s := xlsxtest.Sheet{Name: strings.TrimSuffix(name, ".csv")}
	for _, row := range rows {
		cells := make([]any, len(row))
		for i, cell := range row {
			if day, err := time.Parse(time.DateOnly, cell); err == nil {
				cells[i] = day
			} else if n, err := strconv.ParseFloat(cell, 64); err != nil {
				cells[i] = cell
			} else if strings.HasSuffix(rows[0][i], "_pct") {
				cells[i] = xlsxtest.Formatted{Value: n / 100, Format: "0.0%"}
			} else {
				cells[i] = n
			}
		}
		s.Rows = append(s.Rows, cells)
	}
	return s
}

func TestWorkbooksAreTheSameMarket(t *testing.T) {
	want := mustLoad(t, validFolder())
	workbookPerTable := fstest.MapFS{"~$members.xlsx": {Data: []byte("lock")}} // Excel's lock file
	var sheets []xlsxtest.Sheet
	for name := range validFiles {
		s := sheetOf(name)
		sheets = append(sheets, s)
		workbook := xlsxtest.Write(t, xlsxtest.Sheet{Name: "Hoja1", Rows: s.Rows})
		workbookPerTable[s.Name+".xlsx"] = &fstest.MapFile{Data: workbook}
	}
	expectSame(t, mustLoad(t, workbookPerTable), want)
	oneWorkbook := fstest.MapFS{"mercado.xlsx": {Data: xlsxtest.Write(t, sheets...)}}
	expectSame(t, mustLoad(t, oneWorkbook), want)

	oneWorkbook["Miembros.csv"] = validFolder()["members.csv"]
	expectRefusal(t, oneWorkbook, "mercado.xlsx[members]", "has the table members, and so has Miembros.csv")
}

func TestAnAmbiguousFileFollowsTheOtherFilesOrTheSetting(t *testing.T) {
	folder := validFolder()
	folder["gole.csv"].Data = []byte("member;underlying;units\nM1;ECOPETROL;1.000\n")
	expectRefusal(t, folder, "gole.csv, row 2, column units", "the setting decimal_mark")

	want := mustLoad(t, validFolder())
	folder["settings.csv"].Data = append(folder["settings.csv"].Data, "Separador decimal,coma\n"...)
	expectSame(t, mustLoad(t, folder), want)

	// Without the setting, another file with semicolons shows that the point marks thousands.
	folder["settings.csv"] = validFolder()["settings.csv"]
	folder["delivery.csv"].Data = []byte(
		"underlying;average_daily_volume;lole_pct;window_days\nECOPETROL;8.000.000;30;21\n")
	expectSame(t, mustLoad(t, folder), want)

	// A third such file has a decimal point, so the files no longer agree.
	folder["accounts.csv"].Data = []byte(strings.ReplaceAll(validFiles["accounts.csv"], ",", ";"))
	expectRefusal(t, folder, "gole.csv, row 2, column units", "is ambiguous")
}

func TestAMisnamedTableIsNotReadAsEmpty(t *testing.T) {
	for _, name := range []string{"positions.xls", "Posiciones enero.csv", "postions.csv"} {
		folder := validFolder()
		folder[name] = folder["positions.csv"]
		delete(folder, "positions.csv")
		expectRefusal(t, folder, "positions.csv", fmt.Sprintf("there is %q", name))
	}
}

func TestInspectListsEveryProblemButNotItsConsequences(t *testing.T) {
	folder := folderOf(strings.NewReplacer(
		"business_date,2019-01-16", "business_date,soon",
		"2019-03-13,3150", "#REF!,3150",
		"CALL,call,USD", "CALL,call,usd",
		"ECO,1000,", "ECO,1,",
		",yes,08:30", ",no,08:30",
		"B,N1,client,,", "B,N1,client,,\n\"A\x1b\",M9,own,,\nA,M1,own,,",
		"5.3,3.97", "0.053,0.0397",
	).Replace)
	delete(folder, "members.csv")
	m, read := market.Inspect(folder)
	var got []string
	for _, p := range append(read.Findings().Problems, read.Findings().Warnings...) {
		got = append(got, p.Advice())
	}
	want := []string{
		`settings.csv, row 2, column value: "soon" is not a date such as 2019-01-16 or 16/01/2019`,
		`contracts.csv, row 3, column expiry: "#REF!" is not a date such as 2019-01-16 or 16/01/2019`,
		`contracts.csv, row 3, column group: "usd" is not in groups.csv; write it exactly as there, "USD"`,
		`members.csv: is missing from the market folder; add it, as a .csv or .xlsx file or as a sheet of a workbook`,
		`accounts.csv, row 4, column account: "A\x1b" must be 1 to 64 bytes of text with no control characters`,
		`accounts.csv, row 5, column account: A is already in row 2; keep one of the two rows`,
		`groups.csv, row 2, column fluctuation_pct: 0.053% is implausibly small; if 5.3% is meant, write 5.3`,
		`contracts.csv, row 2, column multiplier: 1 is implausible: at a price of 2950, a contract is worth COP 2950; check its thousands and decimal marks, and those of the price`,
	}
	if m != nil || !slices.Equal(got, want) {
		t.Errorf("got:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestInspectWarnsOfAHolidayAFractionAndUnbalancedPositions(t *testing.T) {
	folder := folderOf(strings.NewReplacer(
		"business_date,2019-01-16", "business_date,2019-01-20",
		"5.3,3.97", "0.14,0.1",
	).Replace)
	folder["positions.csv"].Data = []byte(
		"account,symbol,expiry,quantity,price,trade_date\nA,ECOH,,7,,\nB,ECOH,,-7,,\nB,CALL,,3,,\nA,CALL,,3,,")
	m, read := market.Inspect(folder)
	got := read.Findings().Warnings.Error()
	for _, want := range []string{
		"a Sunday, is not a business day", "0.14% is implausibly small",
		`row 4, column quantity: the positions in "CALL" add up to 6`,
	} {
		if m == nil || !strings.Contains(got, want) {
			t.Errorf("no warning of %q in %v", want, read.Findings())
		}
	}
}

func TestEveryColumnHasAKindAndItsOwnName(t *testing.T) {
	for _, name := range market.Tables() {
		layout, _ := name.Layout()
		var terms []lexicon.Term
		for _, column := range layout.Described {
			c := column.InFile
			terms = append(terms, lexicon.Term{Name: c.Name, Aliases: c.Aliases, Kind: c.Kind})
		}
		for i, c := range terms {
			if lexicon.NewNames(terms...).Find(c.Name) != c.Name {
				t.Errorf("%s of %s is taken for another column", c.Name, name)
			}
			if (c.Kind == lexicon.Percent) != strings.HasSuffix(c.Name, "_pct") {
				t.Errorf("%s of %s must end in _pct if, and only if, it is a percentage", c.Name, name)
			}
			if column := layout.Described[i]; column.English == "" || column.Spanish == "" {
				t.Errorf("%s of %s lacks a label", c.Name, name)
			}
		}
	}
}

// Each row is read in a file of its own, so that no other row can show how its numbers are written.
// With -short, only the first rows of each table are read.
func TestEveryRowThatIsWrittenReadsBack(t *testing.T) {
	m := loadSample(t)
	m.Quotes[0].Close = new(103_945 * market.PriceUnit / 1000)
	m.Contracts[0].Multiplier = (1_125 * market.PriceUnit / 1000).Decimal()
	for _, name := range market.Tables() {
		layout, _ := name.Layout()
		for at, cells := range m.Rows(name, 0, func(string) bool { return true }) {
			if testing.Short() && at == 3 {
				break
			}
			var file bytes.Buffer
			_ = csv.NewWriter(&file).WriteAll([][]string{layout.Columns, cells}) // a Buffer never fails
			edits, err := editfile.Read(&file, market.Set, name, table.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for i, column := range layout.Columns {
				if got := edits[0].Row[column]; got != cells[i] {
					t.Errorf("%s of %s is written as %q, and read as %q", column, name, cells[i], got)
				}
			}
		}
	}
}

// The rules are checked on what could be read, so they must cope with any mixture of good and bad rows.
func TestInspectRefusesACorruptedSampleWithoutPanicking(t *testing.T) {
	dir := t.TempDir()
	if err := sample.Write(dir); err != nil {
		t.Fatal(err)
	}
	files, _ := os.ReadDir(dir) // it has just been written
	junk := []string{
		"", "0", "-1", "#N/A", "1.000", "03/04/2019", "a,b", "call", "TRM", "999999999999999", "0001-01-01",
	}
	for seed := range uint64(slow.Count(60, 4)) {
		random := rand.New(rand.NewPCG(seed, 2))
		folder := fstest.MapFS{}
		for _, file := range files {
			text, _ := os.ReadFile(filepath.Join(dir, file.Name()))
			rows := rowsOf(string(text))
			for range random.IntN(len(rows)) {
				row := rows[1+random.IntN(len(rows)-1)]
				row[random.IntN(len(row))] = junk[random.IntN(len(junk))]
			}
			var lines []string
			for _, row := range rows {
				lines = append(lines, strings.Join(row, ","))
			}
			if random.IntN(15) > 0 {
				folder[file.Name()] = &fstest.MapFile{Data: []byte(strings.Join(lines, "\n"))}
			}
		}
		if m, read := market.Inspect(folder); m != nil || len(read.Findings().Problems) == 0 {
			t.Errorf("seed %d is not refused", seed)
		}
	}
}

// FuzzLoad replaces one file of a valid market. A market that loads must be valid, and a refusal must name a problem.
func FuzzLoad(f *testing.F) {
	names := slices.Sorted(maps.Keys(validFiles))
	for i, name := range names {
		f.Add(uint8(i), validFiles[name])
	}
	f.Fuzz(func(t *testing.T, file uint8, text string) {
		folder := validFolder()
		folder[names[int(file)%len(names)]].Data = []byte(text)
		if m, read := market.Inspect(folder); m == nil && len(read.Findings().Problems) == 0 {
			t.Error("refused for no cause")
		} else if m != nil && m.Validate() != nil {
			t.Errorf("loaded, although %v", m.Validate())
		}
	})
}
