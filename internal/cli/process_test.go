package cli

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// This file has the helpers that run riskgate as a process, either to its end or as a server. TestMain puts it on the
// PATH.

// riskgate returns a command that runs the program, and that is killed when the test ends.
func riskgate(t testing.TB, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "riskgate", args...)
}

// run runs the program, requires success, and returns its standard output.
func run(t testing.TB, args ...string) string {
	t.Helper()
	out, err := riskgate(t, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Fatalf("riskgate %v: %v\n%s", args, err, exit.Stderr)
	}
	must(t, err)
	return string(out)
}

// expectRefused requires that the program fails, and prints the cause.
func expectRefused(t *testing.T, cause string, args ...string) {
	t.Helper()
	out, err := riskgate(t, args...).CombinedOutput()
	if err == nil || !strings.Contains(string(out), cause) {
		t.Errorf("riskgate %v: %v, want %q in:\n%s", args, err, cause, out)
	}
}

// expectRun requires a process's exit code and a pattern in its output, and returns the pattern's submatches.
func expectRun(t *testing.T, cmd *exec.Cmd, exitCode int, pattern string) []string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	match := regexp.MustCompile(pattern).FindStringSubmatch(string(out))
	if cmd.ProcessState.ExitCode() != exitCode || match == nil {
		t.Fatalf("%v: got %v and\n%s\nwant exit code %d and %s", cmd.Args, err, out, exitCode, pattern)
	}
	return match
}

// runWith runs the program with extra environment variables, and returns its output and exit code.
func runWith(t *testing.T, environment []string, args ...string) (string, exitCode) {
	t.Helper()
	cmd := riskgate(t, args...)
	cmd.Env = append(os.Environ(), environment...)
	out, err := cmd.CombinedOutput()
	if exit, exited := errors.AsType[*exec.ExitError](err); exited {
		return string(out), exitCode(exit.ExitCode())
	}
	must(t, err)
	return string(out), 0
}

// fileWith writes a temporary file, and returns its path.
func fileWith(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// newSecret creates a credential in a data folder, and returns its password or token.
func newSecret(t *testing.T, data string, flags ...string) string {
	t.Helper()
	return strings.TrimSpace(run(t, append([]string{"credential", "create", "--data", data}, flags...)...))
}

// eventually polls until done returns true, and fails the test after a minute.
func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

// server is a riskgate serve process.
type server struct {
	*exec.Cmd
	FIX, HTTP, Cluster string
	log                func() string // waits for the process to close its standard error
}

// serve starts a gateway on a data folder, with free loopback ports.
func serve(t *testing.T, data string, args ...string) *server {
	t.Helper()
	return launch(t, riskgate(t, serveArgs(data, args...)...))
}

// serveArgs returns the arguments that serve a data folder on free loopback ports.
func serveArgs(data string, more ...string) []string {
	return append([]string{"serve", "--data", data, "--fix", "127.0.0.1:0", "--http", "127.0.0.1:0"}, more...)
}

// launch starts a command that serves, and returns once its log has given the addresses.
func launch(t testing.TB, cmd *exec.Cmd) *server {
	t.Helper()
	s := &server{Cmd: cmd}
	stderr, err := s.StderrPipe()
	must(t, err)
	must(t, s.Start())

	var log strings.Builder
	lines := bufio.NewScanner(stderr)
	for s.FIX == "" && lines.Scan() {
		fmt.Fprintln(&log, lines.Text())
		_ = json.Unmarshal(lines.Bytes(), s) // the line that says "ready", or a node's "listening", has the addresses
	}
	var reading sync.WaitGroup
	reading.Go(func() {
		for lines.Scan() {
			fmt.Fprintln(&log, lines.Text())
		}
	})
	s.log = func() string {
		reading.Wait()
		return log.String()
	}
	t.Cleanup(func() { _ = s.Wait() })
	if s.FIX == "" {
		t.Fatalf("the gateway did not start:\n%s", s.log())
	}
	return s
}

// stop sends SIGTERM, and requires a clean exit.
func (s *server) stop(t *testing.T) {
	t.Helper()
	must(t, s.Process.Signal(syscall.SIGTERM))
	if log := s.log(); s.Wait() != nil {
		t.Fatalf("the gateway did not stop cleanly:\n%s", log)
	}
}

// kill sends SIGKILL, and waits for the process to end.
func (s *server) kill(t *testing.T) {
	must(t, s.Process.Kill())
	s.log()
	_ = s.Wait() // the error only says that the process was killed
}

// get makes a GET request to the HTTP port, with a bearer token.
func (s *server) get(t *testing.T, path, token string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+s.HTTP+path, nil)
	must(t, err)
	request.Header.Set("Authorization", "Bearer "+token)
	answer, err := http.DefaultClient.Do(request)
	must(t, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	must(t, err)
	return answer.StatusCode, string(text)
}

// position returns an account's net quantity of a symbol.
func (s *server) position(t *testing.T, token, account, symbol string) int {
	t.Helper()
	status, body := s.get(t, "/api/v1/accounts/"+account, token)
	if status != http.StatusOK {
		t.Fatalf("GET account %s: %d %s", account, status, body)
	}
	var a struct {
		Positions []struct{ Symbol, Quantity string }
	}
	must(t, json.Unmarshal([]byte(body), &a))
	for _, p := range a.Positions {
		if p.Symbol == symbol {
			n, err := strconv.Atoi(p.Quantity)
			must(t, err)
			return n
		}
	}
	return 0
}
