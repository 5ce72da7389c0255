package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/tradefile"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

func loadMarket(dir string, warn func(string)) (*market.Market, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, fmt.Errorf("market folder: %w", err)
	} else if !info.IsDir() {
		return nil, fmt.Errorf("market folder: %s is a file, not a folder", dir)
	}
	m, warnings, err := market.Load(os.DirFS(dir))
	for _, w := range warnings {
		warn(w)
	}
	if err != nil {
		return nil, fmt.Errorf("the market in %s is refused:\n%w", dir, err)
	}
	return m, nil
}

func loadSeed(data, dir string, warn func(string)) (*market.Market, error) {
	if dir == "" {
		return nil, fmt.Errorf("data folder %s is empty, so --market is needed to seed it", data)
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
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		*date, err = market.ParseDate(text)
		return err
	})
}

const historyHelp = `A HISTORY is a CSV file with a Date, Fecha or VIGENCIADESDE column:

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

func loadTrades(path string, m *market.Market) ([]riskcore.Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("trades file: %w", err)
	}
	defer file.Close()
	reports, warnings, err := tradefile.Read(file, path, m.Settings.BusinessDate)
	for _, w := range warnings {
		printWarning(w)
	}
	return reports, err
}

func printWarning(text string) { fmt.Fprintln(os.Stderr, "warning:", text) }
