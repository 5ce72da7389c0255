package fix

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// These tests check the session layer against the FIX standard. The comment on play explains the scripts, and
// harness_test.go explains the notation of messages.

// sessionCases follow the FIX Trading Community's session-level test cases, and have their numbers. Each is a script
// for play, which begins just after a Logon numbered 1 on each side. The cases on Logons, garbled messages and timers
// have tests of their own.
var sessionCases = map[string][]string{
	"2b number too high": {"> 35=0|34=5|", "< 35=2|7=2|16=0|"},
	"2c number too low":  {"> 35=0|34=1|", "< 35=5|58=MsgSeqNum too low, expecting 2 but received 1|", "."},
	"2c number zero":     {"> 35=0|34=0|", "< 35=5|58=MsgSeqNum too low", "."},
	"2e duplicate":       {"> 35=0|34=1|" + possDup, "> 35=1|34=2|112=x|", "< 35=0|112=x|"},
	"2f first sent later, in sequence": {
		"> 35=AE|34=2|43=Y|122=20990101-00:00:00|" + trade("T"), "< 35=3|45=2|371=122|373=10|", "< 35=5|", ".",
	},
	"2f first sent later, seen before": {"> 35=0|34=1|43=Y|122=20990101-00:00:00|", "< 35=3|373=10|", "< 35=5|", "."},
	"2f first sent later, behind a gap": {
		"> 35=0|34=4|", "< 35=2|",
		"> 35=AE|34=2|43=Y|122=20990101-00:00:00|" + trade("T"), "< 35=3|373=10|", "< 35=5|", ".",
	},
	"2g duplicate with no first time": {"> 35=0|34=1|43=Y|", "< 35=3|371=122|373=1|", "> 35=1|34=2|112=x|", "< 35=0|"},
	"2i wrong BeginString": {
		"> 8=FIX.4.1|35=AE|34=2|" + trade("T"), "< 35=5|58=BeginString(8) must be", ".",
	},
	"2k wrong SenderCompID": {"> 35=AE|34=2|49=SEN|" + trade("T"), "< 35=3|371=49|373=9|", "< 35=5|", "."},
	"2k wrong TargetCompID": {"> 35=0|34=2|56=LCH|", "< 35=3|371=56|373=9|", "< 35=5|", "."},
	"2o wrong time":         {"> 35=0|34=2|52=20190116-14:00:00|", "< 35=3|371=52|373=10|", "< 35=5|", "."},
	"2q invalid MsgType": {
		"> 35=*|34=2|", "< 35=3|45=2|373=11|", "> 35=ZZ|34=3|", "< 35=3|45=3|373=11|", "> 35=1|34=4|112=x|", "< 35=0|",
	},
	"2r MsgType not taken": {
		"> 35=D|34=2|", "< 35=j|45=2|372=D|380=3|", "> 35=U1|34=3|", "< 35=j|372=U1|", "> 35=1|34=4|112=x|", "< 35=0|",
	},
	"2t no MsgSeqNum":   {"> 35=0|", "< 35=5|58=MsgSeqNum(34) is missing|", "."},
	"4b TestRequest":    {"> 35=1|34=2|112=abc|", "< 35=0|112=abc|"},
	"7 Reject received": {"> 35=3|34=2|45=1|", "> 35=1|34=3|112=x|", "< 35=0|34=2|"},
	"8 ResendRequest": {
		"> 35=2|34=2|7=1|16=0|", "< 35=4|34=1|43=Y|123=Y|36=2|", "> 35=1|34=3|112=x|", "< 35=0|34=2|",
	},
	"10a gap fill too high":          {"> 35=4|34=5|123=Y|36=9|", "< 35=2|7=2|"},
	"10b gap fill":                   {"> 35=4|34=2|123=Y|36=9|", "> 35=1|34=9|112=x|", "< 35=0|34=2|"},
	"10c gap fill seen before":       {"> 35=4|34=1|123=Y|36=9|" + possDup, "> 35=1|34=2|112=x|", "< 35=0|34=2|"},
	"10d gap fill too low":           {"> 35=4|34=1|123=Y|36=9|", "< 35=5|58=MsgSeqNum too low", "."},
	"10e gap fill that goes nowhere": {"> 35=4|34=2|123=Y|36=2|", "< 35=3|371=36|373=5|"},
	"11a reset":                      {"> 35=4|34=0|36=25|", "> 35=1|34=25|112=x|", "< 35=0|34=2|"},
	"11a reset with a high number":   {"> 35=4|34=99|123=N|36=25|", "> 35=1|34=25|112=x|", "< 35=0|34=2|"},
	"11b reset to the same":          {"> 35=4|34=0|36=2|", "> 35=1|34=2|112=x|", "< 35=0|34=2|"},
	"11c reset to a lower number":    {"> 35=4|34=2|36=1|", "< 35=3|373=5|", "> 35=1|34=2|112=x|", "< 35=0|"},
	"13b Logout":                     {"> 35=5|34=2|", "< 35=5|34=2|", "."},
	"14a no tag":                     {"> 35=0|34=2|-1=x|", "< 35=3|373=0|", "> 35=0|34=3|0=x|", "< 35=3|373=0|"},
	"14b field missing":              {"> 35=1|34=2|", "< 35=3|371=112|373=1|", "> 35=1|34=3|112=x|", "< 35=0|"},
	"14d empty value": {
		"> 35=0|34=2|56=|", "< 35=3|371=56|373=4|",
		"> 35=AE|34=3|49=|" + trade("T"), "< 35=3|371=49|373=4|",
		"> 35=0|34=4|52=|", "< 35=3|371=52|373=4|",
		"> 35=|34=5|", "< 35=3|371=35|373=4|",
		"> 35=1|34=6|112=x|", "< 35=0|",
	},
	"14e value out of range": {"> 35=2|34=2|7=5|16=3|", "< 35=3|371=16|373=5|"},
	"14f wrong format":       {"> 35=0|34=2|52=yesterday|", "< 35=3|371=52|373=6|"},
	"14h repeated tag":       {"> 35=0|34=2|43=N|43=N|", "< 35=3|371=43|373=13|"},
	"14i miscounted group": {
		"> 35=AE|34=2|" + strings.Replace(trade("T"), "453=1", "453=3", 1), "< 35=3|371=453|373=16|",
		"> 35=1|34=3|112=x|", "< 35=0|",
	},
	"20 both sides ask at once": {"> 35=2|34=4|7=1|16=0|", "< 35=4|34=1|36=2|", "< 35=2|7=2|16=0|"},
}

func TestSessionLevelCases(t *testing.T) {
	t.Parallel()
	for _, id := range []market.VenueID{"BVC", "SND"} {
		t.Run(versionOf(id).BeginString(), func(t *testing.T) {
			h := newHarness(t)
			for name, steps := range sessionCases {
				t.Run(name, func(t *testing.T) {
					v := venuetest.Dial(t, h.address, id)
					v.Version = versionOf(id)
					_, err := v.Logon("141=Y\x01")
					h.must(err)
					play(v, steps)
				})
			}
			h.expectDecided()
		})
	}
}

// play runs a script. A step that begins with ">" is a body to send, which gets the CompIDs and the time unless it has
// its own. A step that begins with "<" has fields of the next message to come. The step "." expects the gateway to hang
// up.
func play(v *venuetest.Venue, steps []string) {
	for _, step := range steps {
		kind, fields, _ := strings.Cut(step, " ")
		switch kind {
		case "<":
			v.Expect(fields)
		case ".":
			v.ExpectHangUp()
		default:
			beginString := v.Version.BeginString()
			if rest, ok := strings.CutPrefix(fields, "8="); ok {
				beginString, fields, _ = strings.Cut(rest, "|")
			}
			for _, field := range []string{"49=" + string(v.Venue) + "|", "56=CRCC|", sendingTimeNow()} {
				if !strings.Contains(fields, "|"+field[:len("49=")]) {
					fields += field
				}
			}
			v.SayRaw(frameBodyAs(beginString, fields))
		}
	}
}

func TestSilentVenueIsSentATestRequestAndThenDropped(t *testing.T) {
	slow.Skip(t)
	v := logOnWithHeartbeats(newHarness(t))
	m := v.Expect("")
	for m.Type() == enum.MsgType_HEARTBEAT {
		m = v.Expect("")
	}
	if m.Type() != enum.MsgType_TEST_REQUEST {
		t.Fatalf("got %s, want a TestRequest", m)
	}
	v.ExpectHangUp()
}

func TestTimestampsMayHaveAnyNumberOfDecimals(t *testing.T) {
	v := newHarness(t).logOn("BVC")
	for decimals := range 13 {
		stamp := time.Now().UTC().Format("20060102-15:04:05.") + strings.Repeat("1", decimals)
		stamp = strings.TrimSuffix(stamp, ".")
		report := strings.Replace(trade("T"), "20190116-14:00:00", stamp, 1)
		play(v, []string{
			fmt.Sprintf("> 35=AE|34=%d|52=%s|43=Y|122=%s|%s", 2+2*decimals, stamp, stamp, report), "< 35=AR|939=0|",
			fmt.Sprintf("> 35=1|34=%d|52=%s|112=x|", 3+2*decimals, stamp), "< 35=0|",
		})
	}
}

func TestAnswersEchoSubIDs(t *testing.T) {
	v := venuetest.Dial(t, newHarness(t).address, "BVC")
	// An answer echoes the sub-ids of its message, or else those of the Logon, with sender and target swapped.
	const (
		logon = "57=GATEWAY|50=RISK|143=BOG|"
		desk  = "57=DESK|128=BROKER|"
	)
	play(v, []string{
		"> 35=A|34=1|50=GATEWAY|57=RISK|142=BOG|98=0|108=30|", "< 35=A|" + logon,
		"> 35=1|34=2|112=x|", "< 35=0|" + logon,
		"> 35=AE|34=3|" + trade("T1"), "< 35=AR|" + logon,
		"> 35=AE|34=4|50=DESK|115=BROKER|" + trade("T2"), "< 35=AR|" + desk,
		"> 35=AE|34=5|50=DESK|115=BROKER|", "< 35=3|" + desk,
		"> 35=D|34=6|50=DESK|115=BROKER|", "< 35=j|" + desk,
		"> 35=AE|34=8|50=DESK|115=BROKER|" + trade("T3"), "< 35=2|" + logon,
		"> 35=0|34=7|", "< 35=AR|571=T3|" + desk,
		"> 35=2|34=9|7=4|16=4|", "< 35=AR|43=Y|571=T2|" + desk,
		"> 35=5|34=10|", "< 35=5|" + logon,
	})
}

func TestMsgTypesAreThoseOfTheDictionaries(t *testing.T) {
	files := map[fixwire.Version]string{fixwire.FIX44: "FIX44.xml", fixwire.FIX50SP2: "FIX50SP2.xml"}
	for version, file := range files {
		dictionary, err := datadictionary.Parse(testkit.StandardDictionary(t, file))
		if err != nil {
			t.Fatal(err)
		}
		types := dictionary.FieldTypeByTag[35].Enums
		// Try every name of one or two printable characters, except the user-defined ones, which begin with U.
		for first := '!'; first <= '~'; first++ {
			for second := ' '; second <= '~' && first != 'U'; second++ {
				name := strings.TrimSpace(string([]rune{first, second}))
				if _, want := types[name]; isMsgType(enum.MsgType(name), version) != want {
					t.Errorf("%s has type %q: %v, and isMsgType disagrees", file, name, want)
				}
			}
		}
	}
}

func TestHeartbeatsGoOnAfterALateAnswerToATestRequest(t *testing.T) {
	slow.Skip(t)
	const interval = 3 * time.Second
	v := venuetest.Dial(t, newHarness(t).address, "BVC")
	v.Say("A", "98=0|108=3|141=Y|")
	v.Expect("35=A|")
	v.Expect("35=0|")
	request := v.Expect("35=1|")
	// The gateway's next heartbeat falls due meanwhile. It would hang up after a fifth of the interval more.
	time.Sleep(interval + interval/30)
	v.Say("0", "112="+request.Get(112)+"|")
	v.Expect("35=0|")
	v.Say("0", "")
	v.Expect("35=0|")
}
