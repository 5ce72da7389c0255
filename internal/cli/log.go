package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/diode"
)

const (
	// maxLogLines bounds the lines that wait to be written. If standard error is slower than that,
	// lines are dropped and counted: a log must never hold up a trade.
	maxLogLines = 1 << 14
	// flushTimeout keeps a standard error that nobody reads from holding up the exit.
	flushTimeout = 2 * time.Second
)

// newLog returns a logger that writes JSON to standard error in the background. Call flush before exiting.
func newLog(level string) (log zerolog.Logger, flush func(), err error) {
	parsed, err := zerolog.ParseLevel(level)
	if err != nil || level == "" {
		return log, nil, fmt.Errorf("--log-level must be debug, info, warn or error, not %q", level)
	}
	zerolog.TimeFieldFormat = time.RFC3339Nano
	direct := zerolog.New(os.Stderr).With().Timestamp().Logger()
	// The anonymous struct hides Close, which the diode would call on standard error.
	out := diode.NewWriter(struct{ io.Writer }{os.Stderr}, maxLogLines, 20*time.Millisecond, func(count int) {
		direct.Warn().Int("count", count).Msg("log lines dropped")
	})
	flush = func() {
		done := make(chan struct{})
		go func() {
			_ = out.Close()
			close(done)
		}()
		select {
		case <-done:
		case <-time.After(flushTimeout):
		}
	}
	return direct.Output(out).Level(parsed), flush, nil
}
