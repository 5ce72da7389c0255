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
	"strings"

	"github.com/riskgate/riskgate/internal/market"
)

//go:embed market/*.csv
var embedded embed.FS

// files is the sample's market folder. Sub fails only for a path that is not valid.
var files, _ = fs.Sub(embedded, "market")

// Load returns the sample market. Each call gives a new copy, which the caller may change.
func Load() (*market.Market, error) {
	m, _, err := market.Load(files)
	if err != nil {
		return nil, fmt.Errorf("sample market: %w", err)
	}
	return m, nil
}

// Write saves the sample as a market folder, creating dir if needed. A file already in dir might be read as part of
// the market. So if dir has any entry that is not hidden, Write writes nothing, and returns an error that names the
// entry and matches fs.ErrExist.
func Write(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			path := filepath.Join(dir, entry.Name())
			return fmt.Errorf("%s: %w; the sample needs a new or an empty folder", path, fs.ErrExist)
		}
	}
	// CopyFS never overwrites, so a file that has appeared since the check is safe too.
	return os.CopyFS(dir, files)
}
