package main

import (
	"fmt"
	"os"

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
