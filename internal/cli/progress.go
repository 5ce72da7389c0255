package cli

import (
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress shows the step under way: as a bar on a terminal, and elsewhere as a line for each step.
type progress struct {
	out  *os.File
	step string
	bar  *progressbar.ProgressBar
}

func newProgress(out *os.File) *progress { return &progress{out: out} }

// show takes a total of 0 for a step that cannot be counted.
func (p *progress) show(step string, done, total int) {
	if step != p.step {
		p.clear()
		if p.step = step; term.IsTerminal(int(p.out.Fd())) {
			p.bar = progressbar.NewOptions(max(1, total), progressbar.OptionSetWriter(p.out),
				progressbar.OptionSetDescription(step),
				progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(false),
				progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
		} else {
			_, _ = fmt.Fprintln(p.out, step)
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
