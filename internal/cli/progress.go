package cli

import (
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress shows the current step on standard error: as a bar on a terminal, and elsewhere as a line for each step.
type progress struct {
	step string
	bar  *progressbar.ProgressBar
}

// show displays how much of a step is done. total is 0 for a step that cannot be counted.
func (p *progress) show(step string, done, total int) {
	if step != p.step {
		p.clear()
		p.step = step
		if term.IsTerminal(int(os.Stderr.Fd())) {
			p.bar = progressbar.NewOptions(max(1, total),
				progressbar.OptionSetWriter(os.Stderr),
				progressbar.OptionSetDescription(step),
				progressbar.OptionSetWidth(20),
				progressbar.OptionSetPredictTime(false),
				progressbar.OptionSetRenderBlankState(true),
				progressbar.OptionClearOnFinish())
		} else {
			fmt.Fprintln(os.Stderr, step)
		}
	}
	if p.bar != nil {
		_ = p.bar.Set(done)
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
