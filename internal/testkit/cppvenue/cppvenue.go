// Package cppvenue runs a venue on QuickFIX C++ for tests. That engine shares no code with the gateway, and
// validates all that it receives. testdata/venue.cpp lists its commands and events.
package cppvenue

import (
	"bufio"
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/venue"
)

//go:embed testdata/venue.cpp
var source string

// Program is the path of the compiled venue.
type Program string

// Build compiles the venue. It skips the test under -short. Without g++ or QuickFIX C++ it skips the test too, or fails
// it if the environment variable CI is true.
func Build(t *testing.T) Program {
	t.Helper()
	slow.Skip(t)
	probe := exec.CommandContext(t.Context(), "g++", "-std=c++14", "-E", "-x", "c++", "-")
	probe.Stdin = strings.NewReader("#include <quickfix/FixFieldNumbers.h>\n")
	if err := probe.Run(); err != nil {
		const missing = "this test needs g++ and QuickFIX C++ (apt-get install g++ libquickfix-dev):"
		if os.Getenv("CI") == "true" {
			t.Fatal(missing, err)
		}
		t.Skip(missing, err)
	}

	// QuickFIX 1.15's headers have exception specifications, which C++17 removed.
	program := filepath.Join(t.TempDir(), "venue")
	compile := exec.CommandContext(t.Context(), "g++", "-std=c++14", "-Wno-deprecated", "-pthread", "-o", program,
		"-x", "c++", "-", "-lquickfix")
	compile.Stdin = strings.NewReader(source)
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("g++: %v\n%s", err, out)
	}
	return Program(program)
}

// Config says how the venue, which is BVC, talks to the gateway.
type Config struct {
	Address   string
	Password  string
	TradeDate market.Date
	Heartbeat time.Duration
	// Dictionary is the text of the data dictionary. With a TransportDictionary as well, the venue speaks FIX 5.0 SP2.
	Dictionary, TransportDictionary string
}

const settings = `[DEFAULT]
ConnectionType=initiator
SocketConnectHost=%s
SocketConnectPort=%s
ReconnectInterval=1
HeartBtInt=%d
StartTime=%s
EndTime=%s
FileStorePath=store
FileLogPath=log
UseDataDictionary=Y
ValidateFieldsOutOfOrder=Y
ValidateFieldsHaveValues=Y
ValidateUserDefinedFields=Y

[SESSION]
SenderCompID=BVC
TargetCompID=CRCC
Password=%s
TradeDate=%s
%s
`

// write puts the engine's settings and dictionaries in dir.
func (c Config) write(t *testing.T, dir string) {
	version := "BeginString=FIX.4.4\nDataDictionary=dictionary.xml"
	if c.TransportDictionary != "" {
		version = "BeginString=FIXT.1.1\nDefaultApplVerID=9\n" +
			"AppDataDictionary=dictionary.xml\nTransportDataDictionary=transport.xml"
	}
	// The engine resets its sequence numbers when its daily session ends, so the session runs from an hour
	// ago to an hour from now.
	start := time.Now().UTC().Add(-time.Hour).Format(time.TimeOnly)
	end := time.Now().UTC().Add(time.Hour).Format(time.TimeOnly)
	host, port, err := net.SplitHostPort(c.Address)
	testkit.Must(t, err)
	tradeDate := strings.ReplaceAll(c.TradeDate.String(), "-", "")
	config := fmt.Sprintf(settings, host, port, c.Heartbeat/time.Second, start, end, c.Password, tradeDate, version)
	files := map[string]string{
		"venue.cfg":      config,
		"dictionary.xml": c.Dictionary,
		"transport.xml":  c.TransportDictionary,
	}
	for name, text := range files {
		testkit.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
}

// Venue is a running Program. The test must Expect every line that it prints, in order, so a Reject in either
// direction, a second answer or a lost connection fails the test.
type Venue struct {
	t        *testing.T
	process  *exec.Cmd
	commands io.WriteCloser
	events   *bufio.Scanner
}

// Start runs the venue until Stop or the end of the test.
func (p Program) Start(t *testing.T, config Config) *Venue {
	t.Helper()
	dir := t.TempDir()
	config.write(t, dir)

	// The deadline turns an event that never comes into a failure with the engine's logs.
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	v := &Venue{t: t, process: exec.CommandContext(ctx, string(p), "venue.cfg")}
	var stderr bytes.Buffer
	v.process.Dir = dir
	v.process.Stderr = &stderr
	var err error
	v.commands, err = v.process.StdinPipe()
	testkit.Must(t, err)
	stdout, err := v.process.StdoutPipe()
	testkit.Must(t, err)
	v.events = bufio.NewScanner(stdout)
	testkit.Must(t, v.process.Start())

	t.Cleanup(func() {
		_ = v.process.Wait()
		if !t.Failed() {
			return
		}
		t.Logf("the venue's standard error:\n%s", &stderr)
		logs, _ := filepath.Glob(filepath.Join(dir, "log", "FIX*"))
		for _, name := range logs {
			text, _ := os.ReadFile(name)
			t.Logf("%s:\n%s", filepath.Base(name), venue.Message(text))
		}
	})
	return v
}

// Say gives the venue a command.
func (v *Venue) Say(words ...string) {
	v.t.Helper()
	_, err := fmt.Fprintln(v.commands, strings.Join(words, " "))
	testkit.Must(v.t, err)
}

// Expect reads the next event, which must have each of the fields, separated by |, in any order.
func (v *Venue) Expect(event, fields string) Message {
	v.t.Helper()
	if !v.events.Scan() {
		v.t.Fatalf("the venue ended or timed out before: %s %s", event, fields)
	}
	got, message, _ := strings.Cut(v.events.Text(), " ")
	for _, field := range strings.Split(fields, "|") { // Inside an iterator, Helper would not name the caller.
		if got != event || !strings.Contains("|"+message+"|", "|"+field+"|") {
			v.t.Fatalf("got  %s\nwant %s %s", v.events.Text(), event, fields)
		}
	}
	return Message(message)
}

// Stop ends the process, and fails the test if it prints any further event.
func (v *Venue) Stop() {
	v.t.Helper()
	testkit.Must(v.t, v.commands.Close())
	for v.events.Scan() {
		v.t.Errorf("after the last Logout: %s", v.events.Text())
	}
	testkit.Must(v.t, v.process.Wait())
}

// Message is a FIX message as the venue prints it.
type Message string

// Get returns the first value of a tag, or "".
func (m Message) Get(tag string) string {
	_, rest, _ := strings.Cut(string(m), "|"+tag+"=")
	value, _, _ := strings.Cut(rest, "|")
	return value
}
