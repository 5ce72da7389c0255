package cli

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// A gateway must go on trading, and later stop cleanly, after its standard error is closed and it gets SIGHUP.
func TestTheGatewayOutlivesItsTerminalAndItsLog(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "mixed-day")
	args := serveArgs(filepath.Join(t.TempDir(), "data"), "--no-auth", "--market", c.MarketDir())
	s := &server{Cmd: riskgate(t, args...)}
	stderr, err := s.StderrPipe()
	must(t, err)
	must(t, s.Start())
	for lines := bufio.NewScanner(stderr); s.FIX == "" && lines.Scan(); {
		_ = json.Unmarshal(lines.Bytes(), s) // the line that says "ready" has the addresses
	}
	must(t, stderr.Close())
	must(t, s.Process.Signal(syscall.SIGHUP))

	v := venuetest.LogOn(t, s.FIX, "BVC", 1, "")
	v.Report(c.Reports[0])
	must(t, v.Close())
	must(t, s.Process.Signal(syscall.SIGTERM))
	must(t, s.Wait()) // by now it has tried to log the logon and the shutdown
}

// The systemd unit does not restart a gateway that exits with 2 or 3, so a crash must abort rather than exit with Go's
// usual 2. The test sends SIGQUIT, on which the runtime ends the process as it does on a panic or a lack of memory.
func TestACrashIsNotTakenForAWrongSetting(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "mixed-day")
	args := serveArgs(filepath.Join(t.TempDir(), "data"), "--no-auth", "--market", c.MarketDir())
	withoutCoreFile := append([]string{"-c", `ulimit -c 0 && exec riskgate "$@"`, "sh"}, args...)
	s := launch(t, exec.CommandContext(t.Context(), "sh", withoutCoreFile...))
	must(t, s.Process.Signal(syscall.SIGQUIT))
	s.log()
	_ = s.Wait() // its state is checked below
	if status := s.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGABRT {
		t.Errorf("got %v, want an abort", s.ProcessState)
	}

	unit, err := os.ReadFile("../../packaging/riskgate.service")
	must(t, err)
	for _, line := range []string{"Restart=always", "RestartPreventExitStatus=2 3"} {
		if !strings.Contains(string(unit), "\n"+line+"\n") {
			t.Errorf("the systemd unit lacks %s", line)
		}
	}
}
