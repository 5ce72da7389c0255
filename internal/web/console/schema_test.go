package console_test

import (
	"os"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// The console takes the label of each choice in a column from terms.js, so a new choice needs an entry there.
func TestEveryChoiceOfAColumnHasATerm(t *testing.T) {
	t.Parallel()
	terms, err := os.ReadFile("static/words/terms.js")
	must(t, err)
	for _, table := range market.Tables() {
		layout, _ := table.Layout()
		for _, c := range layout.Described {
			_, set, _ := strings.Cut(string(terms), "\n  "+c.ChoiceSet+": {")
			set, _, _ = strings.Cut(set, "\n  },")
			for _, word := range c.Choices {
				if !strings.Contains(set, " "+word+": [") {
					t.Errorf("%s of %s may be %s, which the terms %q lack", c.Name, table, word, c.ChoiceSet)
				}
			}
		}
	}
}
