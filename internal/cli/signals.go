package cli

import (
	"os/signal"
	"runtime/debug"
	"syscall"
)

// runAsService makes the process outlive its terminal and the reader of its log, and lets a supervisor tell a crash
// from a wrong setting.
func runAsService() {
	signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)
	// By default the runtime exits with 2 after a panic or a fatal error, and the systemd unit takes 2 as final.
	debug.SetTraceback("crash")
}
