package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/riskcore"
)

// inspectMarket takes a folder, or a workbook with every table. The market is nil if the folder has problems.
func inspectMarket(path string) (*market.Market, *table.Folder, error) {
	files, err := table.FolderAt(path)
	if err != nil {
		return nil, nil, badInput.with(fmt.Errorf("market folder: %w", err))
	}
	m, folder := market.Inspect(files)
	return m, folder, nil
}

func readMarket(dir string, warn func(string)) (*market.Market, *table.Folder, error) {
	m, folder, err := inspectMarket(dir)
	if err != nil {
		return nil, nil, err
	}
	found := folder.Findings()
	for _, w := range found.Warnings {
		warn(w.Advice())
	}
	if m == nil {
		return nil, nil, badInput.with(fmt.Errorf("the market in %s is refused:\n%w", dir, found.Problems))
	}
	return m, folder, nil
}

func loadMarket(dir string, warn func(string)) (*market.Market, error) {
	m, _, err := readMarket(dir, warn)
	return m, err
}

// notationFlags adds the flags that settle how a file's numbers and dates are read.
func notationFlags(cmd *cobra.Command) *table.Options {
	o := &table.Options{Via: table.Flags}
	parsedFlag(cmd, &o.Given.Numbers, notation.ParseNumbers, "decimal-mark",
		"`comma|point`, for a file that leaves open what 2.930 is")
	parsedFlag(cmd, &o.Given.Dates, notation.ParseDates, "date-order",
		"`dmy|mdy`, for a file that leaves open what 03/04/2019 is")
	return o
}

func loadSeed(data, dir string, warn func(string)) (*market.Market, error) {
	if dir == "" {
		return nil, misused.with(fmt.Errorf("data folder %s is empty, so --market is needed to seed it", data))
	}
	return loadMarket(dir, warn)
}

func marketOrSampleFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("market", "", "the market folder, `DIR` (default: the built-in sample)")
}

func marketOrSample(dir string) (*market.Market, error) {
	if dir == "" {
		return sample.Load()
	}
	return loadMarket(dir, printWarning)
}

func dateFlag(cmd *cobra.Command, name, usage string, date *market.Date) {
	parsedFlag(cmd, date, market.ParseDate, name, usage)
}

const historyHelp = `A HISTORY is a CSV or .xlsx file with a Date, Fecha or VIGENCIADESDE column:

  FILE                 each column that is headed by a symbol of the market; or, as
                       in trm_2020.csv, the closes of the symbol that begins its name
  SYMBOL=FILE          its Close, Cierre or Valor column
  SYMBOL=FILE:COLUMN   that column`

func historyArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("%s needs a history file; see %q", cmd.Name(), cmd.CommandPath()+" --help")
	}
	return nil
}

// isKeptWith reports whether a file is in a market's folder, or beside that folder or workbook.
func isKeptWith(file, market string) bool {
	folder, _ := filepath.Abs(filepath.Dir(file)) // with no working folder, neither could have been opened
	market, _ = filepath.Abs(market)
	return folder == market || folder == filepath.Dir(market)
}

func readTrades(path string, m *market.Market, o table.Options) ([]riskcore.Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, badInput.with(fmt.Errorf("trades file: %w", err))
	}
	defer file.Close()
	reports, warnings, err := tradefile.Read(file, path, m.Settings.BusinessDate, quoted.In(m, o))
	for _, w := range warnings {
		printWarning(w)
	}
	return reports, badInput.with(err)
}

func printWarning(text string) { fmt.Fprintln(os.Stderr, "warning:", text) }
