package cluster

import (
	"fmt"
	"io"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/rs/zerolog"
)

// raftLogger passes the library's messages to the program's log. Warnings are rate-limited, because the library warns
// many times a second about a node that is down.
func raftLogger(log zerolog.Logger) hclog.Logger {
	logger := hclog.NewInterceptLogger(&hclog.LoggerOptions{Output: io.Discard, Level: hclog.Off})
	logger.RegisterSink(&raftSink{log, log.Sample(&zerolog.BurstSampler{Burst: 5, Period: 5 * time.Second})})
	return logger
}

// raftSink is an hclog.SinkAdapter. It logs warnings and errors as warnings, and all else at the debug level.
type raftSink struct{ debug, warnings zerolog.Logger }

// Accept logs one message. Its args are names and values in turn.
func (s *raftSink) Accept(_ string, level hclog.Level, message string, args ...any) {
	line := s.debug.Debug
	if level >= hclog.Warn {
		line = s.warnings.Warn
	}
	event := line()
	for i := 0; event.Enabled() && i+1 < len(args); i += 2 {
		name, _ := args[i].(string)
		if format, isFormat := args[i+1].(hclog.Format); isFormat {
			event.Str(name, fmt.Sprintf(format[0].(string), format[1:]...))
		} else {
			event.Str(name, fmt.Sprint(args[i+1]))
		}
	}
	event.Msg("raft: " + message)
}
