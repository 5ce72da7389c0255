// Package sample holds the market that ships in the binary: CRCC's margin parameters of
// January 2019, public prices of 16 January 2019, and invented members and positions.
// docs/sample-market.md says where each figure comes from.
package sample

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/riskgate/riskgate/internal/market"
)

//go:embed market/*.csv
var embedded embed.FS

func folder() (fs.FS, error) { return fs.Sub(embedded, "market") }

// Load returns the sample market. Each call gives a new copy, which the caller may change.
func Load() (*market.Market, error) {
	files, err := folder()
	if err != nil {
		return nil, err
	}
	m, _, err := market.Load(files)
	if err != nil {
		return nil, fmt.Errorf("sample market: %w", err)
	}
	return m, nil
}

// Write saves the sample as a market folder, creating dir if needed. If dir already has any of
// the files, Write writes nothing and returns an error that names it and matches fs.ErrExist.
func Write(dir string) error {
	files, err := folder()
	if err != nil {
		return err
	}
	entries, err := fs.ReadDir(files, ".")
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		switch _, err := os.Lstat(path); {
		case err == nil:
			return fmt.Errorf("%s: %w", path, fs.ErrExist)
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
	}
	// CopyFS never overwrites, so a file that has appeared since the check is safe too.
	return os.CopyFS(dir, files)
}
