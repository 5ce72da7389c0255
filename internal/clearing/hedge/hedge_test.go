package hedge_test

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/hedge"
	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/sample"
)

// These tests check the hedge ratios between shares and the index, which are estimated from price histories.

// The sample's two ratios were computed from the same public closes, independently of this package.
func TestPublicClosesGiveTheSamplesRatios(t *testing.T) {
	sources, _ := filepath.Glob("../../../../shared/data/*_close_2008_*.csv")
	if sources == nil {
		t.Skip("the public price histories are not beside the project")
	}
	m, err := sample.Load()
	if err != nil {
		t.Fatal(err)
	}
	request := hedge.Request{Index: hedge.DefaultIndex, Sources: sources, Open: history.FromDisk}
	ratios, err := request.Estimate(m, func(text string) { t.Log(text) })
	var got string
	for _, r := range ratios {
		got += fmt.Sprintln(r.Share, r.Days, r.To, r.DeltaA.StringFixed(2), r.DeltaB)
	}
	if want := "PFBCOLOM 252 2018-12-28 7.87 1\nISA 252 2018-12-28 6.29 1\n"; got != want || err != nil {
		t.Errorf("got %v and\n%swant\n%s", err, got, want)
	}
}

func TestAShareWithNoOffsetIsNotCalledUnknown(t *testing.T) {
	m, err := sample.Load()
	if err != nil {
		t.Fatal(err)
	}
	open := func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("Date,COLCAP,ISA,NUTRESA,OTHER\n2018-12-28,1300,13000,23500,1\n")), nil
	}
	var warnings string
	request := hedge.Request{Index: hedge.DefaultIndex, Sources: []string{"closes.csv"}, Open: open}
	_, err = request.Estimate(m, func(text string) { warnings += text })
	if err != nil || !strings.Contains(warnings, `no symbol for the columns ["OTHER"]`) {
		t.Errorf("got %v and %s", err, warnings)
	}
}
