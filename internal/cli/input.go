package cli

import (
	"crypto/x509"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/riskcore"
)

// inspectMarket reads a market from a folder, or from a workbook with every table. The returned folder lists the
// problems and warnings, and the market is nil if there are problems.
func inspectMarket(path string) (*market.Market, *table.Folder, error) {
	files, err := table.FolderAt(path)
	if err != nil {
		return nil, nil, badInput.errorf("market folder: %w", err)
	}
	m, folder := market.Inspect(files)
	return m, folder, nil
}

// readMarket is inspectMarket with the problems as an error. It passes each warning to warn.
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
		return nil, nil, badInput.errorf("the market in %s is refused:\n%w", dir, found.Problems)
	}
	return m, folder, nil
}

func loadMarket(dir string, warn func(string)) (*market.Market, error) {
	m, _, err := readMarket(dir, warn)
	return m, err
}

// notationFlags adds the flags that say how a file's numbers and dates are read.
func notationFlags(cmd *cobra.Command) *table.Options {
	o := &table.Options{Via: table.Flags}
	parsedFlag(cmd, &o.Given.Numbers, notation.ParseNumbers, "decimal-mark",
		"`comma|point`, for a file that leaves open what 2.930 is")
	parsedFlag(cmd, &o.Given.Dates, notation.ParseDates, "date-order",
		"`dmy|mdy`, for a file that leaves open what 03/04/2019 is")
	return o
}

// loadSeed loads the market in dir, which is to seed the empty data folder.
func loadSeed(data, dir string, warn func(string)) (*market.Market, error) {
	if dir == "" {
		return nil, misused.errorf("data folder %s is empty, so --market is needed to seed it", data)
	}
	return loadMarket(dir, warn)
}

func marketOrSampleFlag(cmd *cobra.Command) *string {
	return stringFlag(cmd, "market", "the market folder, `DIR` (default: the built-in sample)")
}

func marketOrSample(dir string) (*market.Market, error) {
	if dir == "" {
		return sample.Load()
	}
	return loadMarket(dir, printWarning)
}

const historyHelp = `A HISTORY is a CSV or .xlsx file with a Date, Fecha or VIGENCIADESDE column:

  FILE                 each column that is headed by a symbol of the market; or, as
                       in trm_2020.csv, the closes of the symbol that begins its name
  SYMBOL=FILE          its Close, Cierre or Valor column
  SYMBOL=FILE:COLUMN   that column`

// historyArguments accepts one or more HISTORY arguments.
func historyArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("%s needs a history file; %s", cmd.Name(), seeHelp(cmd))
	}
	return nil
}

// readTrades reads a trades file as reports for the business date of m, and prints its warnings.
func readTrades(path string, m *market.Market, o table.Options) ([]riskcore.Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, badInput.errorf("trades file: %w", err)
	}
	defer file.Close()
	reports, warnings, err := tradefile.Read(file, path, m.Settings.BusinessDate, quoted.In(m, o))
	for _, w := range warnings {
		printWarning(w)
	}
	return reports, badInput.wrap(err)
}

func printWarning(text string) { fmt.Fprintln(os.Stderr, "warning:", text) }

// readAuthorities loads the PEM file of certificate authorities that a flag names. It returns nil if path is empty.
func readAuthorities(flag, path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("%s: %s has no PEM certificate", flag, path)
	}
	return pool, nil
}
