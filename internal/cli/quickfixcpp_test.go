package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/cppvenue"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// TestQuickFIXCPP trades across restarts, on each version of FIX, with the gateway's dictionaries and with the standard
// ones.
func TestQuickFIXCPP(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	program := cppvenue.Build(t)
	standard := func(name string) string {
		text, err := os.ReadFile(testkit.StandardDictionary(t, name))
		must(t, err)
		return string(text)
	}
	for name, config := range map[string]cppvenue.Config{
		"4.4":             {Dictionary: fix.Dictionary},
		"standard 4.4":    {Dictionary: standard("FIX44.xml")},
		"5.0SP2":          {Dictionary: fix.Dictionary50SP2, TransportDictionary: fix.TransportDictionary},
		"standard 5.0SP2": {Dictionary: standard("FIX50SP2.xml"), TransportDictionary: standard("FIXT11.xml")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tradeThroughCPPVenue(t, program, config)
		})
	}
}

// tradeThroughCPPVenue has a venue on QuickFIX C++ trade, annul and correct, and then recover its session after the
// gateway is killed and after it is stopped. Package cppvenue documents the venue's commands, which Say sends, and its
// events, which Expect reads. main_test.go describes the market.
func tradeThroughCPPVenue(t *testing.T, program cppvenue.Program, config cppvenue.Config) {
	c := casetest.Load(t, "decisions")
	data := filepath.Join(t.TempDir(), "data")
	marketDir := c.MarketDir()
	if config.TransportDictionary != "" {
		marketDir = withBVCOnFIXT(t, c)
	}
	s := serve(t, data, "--market", marketDir)
	config.Password = newSecret(t, data, "--venue", "BVC")
	token := newSecret(t, data, "--operator", "risk-desk")
	config.Address = s.FIX
	config.Heartbeat = 30 * time.Second
	config.TradeDate = c.Market.Settings.BusinessDate
	v := program.Start(t, config)

	// Quantities are powers of two, so a trade that is lost or booked twice shows in the final position.
	terms := func(quantity int) string { return fmt.Sprintf("TRMM19F %d 3158.29 RICH-P RICH BIG-P BIG", quantity) }
	var acks []cppvenue.Message
	ack := func(fields string) cppvenue.Message {
		t.Helper()
		m := v.Expect("ack", "35=AR|55=TRMM19F|"+fields)
		acks = append(acks, m)
		return m
	}
	given := map[string]bool{} // the registration numbers so far
	register := func(fields string) string {
		t.Helper()
		number := ack("939=0|" + fields).Get("818")
		if number == "" || given[number] {
			t.Fatalf("%s got registration number %q, after %v", fields, number, given)
		}
		given[number] = true
		return number
	}

	v.Say("logon")
	v.Expect("logon", "")
	v.Say("trade kept", terms(1))
	kept := register("571=kept|150=F")

	v.Say("trade too-big TRMM19F 11 3158.29 TIGHT-P TIGHT BIG-P BIG")
	ack("571=too-big|150=8|939=1|751=99|58=LRI: clearing member TIGHT")

	v.Say("trade mistaken", terms(2))
	mistaken := register("571=mistaken|150=F")
	v.Say("annul annulment mistaken", terms(2))
	ack("571=annulment|487=1|572=mistaken|150=H|939=0|818=" + mistaken)

	v.Say("trade mistyped", terms(4))
	register("571=mistyped|150=F")
	v.Say("correct correction mistyped", terms(8))
	register("571=correction|487=2|572=mistyped|150=G")

	for round, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		must(t, s.Process.Signal(signal))
		v.Expect("logout", "")
		log := s.log()
		if err := s.Wait(); err != nil && signal == syscall.SIGTERM {
			t.Fatalf("the gateway did not stop cleanly: %v\n%s", err, log)
		}

		// The second report is wrong only in a nested party, so its rejection shows that the resend's groups were read.
		late := fmt.Sprint("late-", round)
		mismatched := fmt.Sprint("mismatched-", round)
		v.Say("trade", late, terms(16<<round))
		v.Expect("stored", late)
		v.Say("trade", mismatched, "TRMM19F 1 3158.29 RICH-P RICH BIG-P TIGHT")
		v.Expect("stored", mismatched)

		// The venue forgets every ack so far, which leaves a gap in each direction at the next Logon.
		v.Say("expect", acks[0].Get("34"))
		s = serve(t, data, "--fix", s.FIX)
		v.Say("logon")
		v.Expect("logon", "")

		resent := v.Expect("resent", "35=AE|43=Y|571="+late)
		for _, member := range []string{"RICH", "BIG"} {
			parties := "|453=2|448=trader|447=D|452=12|448=" + member + "|447=D|452=1|1=" + member + "-P|"
			if !strings.Contains(string(resent), parties) {
				t.Fatalf("the resent report lacks its groups: %s", resent)
			}
		}
		v.Expect("resent", "35=AE|43=Y|571="+mismatched)
		for _, first := range acks {
			again := v.Expect("ack", "43=Y")
			for _, tag := range []string{"35", "34", "571", "487", "572", "55", "150", "939", "818", "751", "58"} {
				if again.Get(tag) != first.Get(tag) {
					t.Fatalf("after signal %d, tag %s differs:\nsent   %s\nresent %s", signal, tag, first, again)
				}
			}
		}
		register("571=" + late + "|150=F")
		if m := ack("571=" + mismatched + "|150=8|939=1|751=1"); !strings.HasPrefix(m.Get("58"), "PARTY_MISMATCH") {
			t.Fatalf("a report with the wrong member got %s", m)
		}

		v.Say("trade kept", terms(1))
		ack("571=kept|150=F|939=0|818=" + kept)
	}

	v.Say("logout")
	v.Expect("logout", "")
	v.Stop()

	const booked = 1 + 8 + 16 + 32 // kept, correction, late-0 and late-1
	const opening = -50            // of BIG-P
	for account, want := range map[string]int{"RICH-P": booked, "BIG-P": opening - booked, "TIGHT-P": 0} {
		if got := s.position(t, token, account, "TRMM19F"); got != want {
			t.Errorf("%s holds %d, want %d", account, got, want)
		}
	}
}
