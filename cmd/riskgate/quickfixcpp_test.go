package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
)

// TestQuickFIXCPP holds the gateway against an engine that shares no code with it, and validates all that it receives.
func TestQuickFIXCPP(t *testing.T) {
	t.Parallel()
	program := buildCPPVenue(t)
	module, err := exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/quickfixgo/quickfix").Output()
	must(t, err)
	for _, dictionary := range []string{
		"../../internal/fix/riskgate-fix44.xml",
		filepath.Join(strings.TrimSpace(string(module)), "spec", "FIX44.xml"),
	} {
		t.Run(filepath.Base(dictionary), func(t *testing.T) {
			t.Parallel()
			tradeThroughCPPVenue(t, program, dictionary)
		})
	}
}

func tradeThroughCPPVenue(t *testing.T, program, dictionary string) {
	c := casetest.Load(t, "decisions")
	data := filepath.Join(t.TempDir(), "data")
	s := serve(t, data, "--market", c.MarketDir())
	password := strings.TrimSpace(run(t, "credential", "create", "--data", data, "--venue", "BVC"))
	token := strings.TrimSpace(run(t, "credential", "create", "--data", data, "--operator", "risk-desk"))
	v := startCPPVenue(t, program, dictionary, s.FIX, password, strings.ReplaceAll(c.Market.Settings.BusinessDate.String(), "-", ""))

	// Quantities are powers of two, so a trade that is lost or booked twice shows in the final position.
	terms := func(quantity int) string { return fmt.Sprintf("TRMM19F %d 3158.29 RICH-P RICH BIG-P BIG", quantity) }
	var acks []cppMessage
	ack := func(fields string) cppMessage {
		t.Helper()
		m := v.expect("ack", "35=AR|55=TRMM19F|"+fields)
		acks = append(acks, m)
		return m
	}
	given := map[string]bool{}
	register := func(fields string) string {
		t.Helper()
		number := ack("939=0|" + fields).get("818")
		if number == "" || given[number] {
			t.Fatalf("%s got registration number %q, after %v", fields, number, given)
		}
		given[number] = true
		return number
	}

	v.say("logon")
	v.expect("logon", "")
	v.say("trade kept", terms(1))
	kept := register("571=kept|150=F")

	v.say("trade too-big TRMM19F 11 3158.29 TIGHT-P TIGHT BIG-P BIG")
	ack("571=too-big|150=8|939=1|751=99|58=LRI: clearing member TIGHT")

	v.say("trade mistaken", terms(2))
	mistaken := register("571=mistaken|150=F")
	v.say("annul annulment mistaken", terms(2))
	ack("571=annulment|487=1|572=mistaken|150=H|939=0|818=" + mistaken)

	v.say("trade mistyped", terms(4))
	register("571=mistyped|150=F")
	v.say("correct correction mistyped", terms(8))
	register("571=correction|487=2|572=mistyped|150=G")

	for round, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		must(t, s.Process.Signal(signal))
		v.expect("logout", "")
		log := s.log()
		if err := s.Wait(); err != nil && signal == syscall.SIGTERM {
			t.Fatalf("the gateway did not stop cleanly: %v\n%s", err, log)
		}

		// The second report is wrong only in a nested party, so its rejection shows that the resend's groups were read.
		late, stranger := fmt.Sprint("late-", round), fmt.Sprint("stranger-", round)
		v.say("trade", late, terms(16<<round))
		v.expect("stored", late)
		v.say("trade", stranger, "TRMM19F 1 3158.29 RICH-P RICH BIG-P TIGHT")
		v.expect("stored", stranger)

		// The venue forgets every ack so far, which leaves a gap in each direction at the next Logon.
		v.say("expect", acks[0].get("34"))
		s = serve(t, data, "--fix", s.FIX)
		v.say("logon")
		v.expect("logon", "")

		const sides = "|552=2|54=1|37=order-1|453=2|448=trader|447=D|452=12|448=RICH|447=D|452=1|1=RICH-P" +
			"|54=2|37=order-2|453=2|448=trader|447=D|452=12|448=BIG|447=D|452=1|1=BIG-P|"
		if m := v.expect("resent", "35=AE|43=Y|571="+late); !strings.Contains(string(m), sides) {
			t.Fatalf("the resent report lacks its groups: %s", m)
		}
		v.expect("resent", "35=AE|43=Y|571="+stranger)
		for _, first := range acks {
			again := v.expect("ack", "43=Y")
			for _, tag := range []string{"35", "34", "571", "487", "572", "55", "150", "939", "818", "751", "58"} {
				if again.get(tag) != first.get(tag) {
					t.Fatalf("after signal %d, tag %s differs:\nsent   %s\nresent %s", signal, tag, first, again)
				}
			}
		}
		register("571=" + late + "|150=F")
		if m := ack("571=" + stranger + "|150=8|939=1|751=1"); !strings.HasPrefix(m.get("58"), "PARTY_MISMATCH") {
			t.Fatalf("a report with the wrong member got %s", m)
		}

		v.say("trade kept", terms(1))
		ack("571=kept|150=F|939=0|818=" + kept)
	}

	v.say("logout")
	v.expect("logout", "")
	v.stop()

	const booked = 1 + 8 + 16 + 32
	for account, want := range map[string]int{"RICH-P": booked, "BIG-P": -50 - booked, "TIGHT-P": 0} { // BIG-P opens short 50
		if got := s.position(t, token, account, "TRMM19F"); got != want {
			t.Errorf("%s holds %d, want %d", account, got, want)
		}
	}
}

func buildCPPVenue(t *testing.T) (program string) {
	t.Helper()
	probe := exec.CommandContext(t.Context(), "g++", "-std=c++14", "-E", "-x", "c++", "-")
	probe.Stdin = strings.NewReader("#include <quickfix/FixFieldNumbers.h>\n")
	if err := probe.Run(); err != nil {
		giveUp := t.Skipf
		if os.Getenv("CI") == "true" {
			giveUp = t.Fatalf
		}
		giveUp("this test needs g++ and QuickFIX C++ (apt-get install g++ libquickfix-dev): %v", err)
	}

	// go test sees a change only in the files that the test itself opens, and would otherwise reuse an old pass.
	const source = "testdata/quickfixcpp/venue.cpp"
	_, err := os.Stat(source)
	must(t, err)

	// QuickFIX 1.15's headers have exception specifications, which C++17 removed.
	program = filepath.Join(t.TempDir(), "venue")
	compile := exec.CommandContext(t.Context(), "g++", "-std=c++14", "-Wno-deprecated", "-pthread", "-o", program, source, "-lquickfix")
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("g++: %v\n%s", err, out)
	}
	return program
}

// cppMessage is a FIX message as the venue prints it.
type cppMessage string

// get returns the first value of a tag, or nothing.
func (m cppMessage) get(tag string) string {
	_, rest, _ := strings.Cut(string(m), "|"+tag+"=")
	value, _, _ := strings.Cut(rest, "|")
	return value
}

// cppVenue is a process of testdata/quickfixcpp/venue.cpp. Every line that it prints must be
// expected, in order, so a Reject in either direction or a second answer fails the test.
type cppVenue struct {
	t        *testing.T
	process  *exec.Cmd
	commands io.WriteCloser
	events   *bufio.Scanner
}

const cppVenueSettings = `[DEFAULT]
ConnectionType=initiator
SocketConnectHost=%s
SocketConnectPort=%s
ReconnectInterval=1
HeartBtInt=30
StartTime=%s
EndTime=%s
FileStorePath=store
FileLogPath=log
UseDataDictionary=Y
DataDictionary=dictionary.xml
ValidateFieldsOutOfOrder=Y
ValidateFieldsHaveValues=Y
ValidateUserDefinedFields=Y

[SESSION]
BeginString=FIX.4.4
SenderCompID=BVC
TargetCompID=CRCC
Password=%s
TradeDate=%s
`

func startCPPVenue(t *testing.T, program, dictionary, address, password, tradeDate string) *cppVenue {
	t.Helper()
	dir := t.TempDir()
	xml, err := os.ReadFile(dictionary)
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "dictionary.xml"), xml, 0o600))

	// The engine resets its sequence numbers when its daily session ends, so that is kept away from now.
	now := time.Now().UTC()
	start, end := now.Add(-time.Hour).Format(time.TimeOnly), now.Add(time.Hour).Format(time.TimeOnly)
	host, port, err := net.SplitHostPort(address)
	must(t, err)
	settings := fmt.Appendf(nil, cppVenueSettings, host, port, start, end, password, tradeDate)
	must(t, os.WriteFile(filepath.Join(dir, "venue.cfg"), settings, 0o600))

	// The deadline turns an event that never comes into a failure with the engine's logs.
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	v := &cppVenue{t: t, process: exec.CommandContext(ctx, program, "venue.cfg")}
	var stderr bytes.Buffer
	v.process.Dir, v.process.Stderr = dir, &stderr
	v.commands, err = v.process.StdinPipe()
	must(t, err)
	stdout, err := v.process.StdoutPipe()
	must(t, err)
	v.events = bufio.NewScanner(stdout)
	must(t, v.process.Start())

	t.Cleanup(func() {
		_ = v.process.Wait()
		if !t.Failed() {
			return
		}
		t.Logf("the venue's standard error:\n%s", &stderr)
		logs, _ := filepath.Glob(filepath.Join(dir, "log", "FIX*"))
		for _, name := range logs {
			text, _ := os.ReadFile(name)
			t.Logf("%s:\n%s", filepath.Base(name), bytes.ReplaceAll(text, []byte{1}, []byte{'|'}))
		}
	})
	return v
}

func (v *cppVenue) say(words ...string) {
	v.t.Helper()
	_, err := fmt.Fprintln(v.commands, strings.Join(words, " "))
	must(v.t, err)
}

// expect reads the next event, which must have each of the fields, separated by |, in any order.
func (v *cppVenue) expect(event, fields string) cppMessage {
	v.t.Helper()
	if !v.events.Scan() {
		v.t.Fatalf("the venue ended or timed out before: %s %s", event, fields)
	}
	got, message, _ := strings.Cut(v.events.Text(), " ")
	for _, field := range strings.Split(fields, "|") { // inside an iterator, Helper would not name the caller
		if got != event || !strings.Contains("|"+message+"|", "|"+field+"|") {
			v.t.Fatalf("got  %s\nwant %s %s", v.events.Text(), event, fields)
		}
	}
	return cppMessage(message)
}

func (v *cppVenue) stop() {
	v.t.Helper()
	must(v.t, v.commands.Close())
	for v.events.Scan() {
		v.t.Errorf("after the last Logout: %s", v.events.Text())
	}
	must(v.t, v.process.Wait())
}
