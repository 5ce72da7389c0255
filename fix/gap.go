package fix

import "time"

// gap watches the messages that the engine is holding because an earlier one is missing. The
// engine would hold any number of them, and asks for the missing one only once.
type gap struct {
	highest         int // of the sequence numbers held
	messages, bytes int

	awaited  int       // the sequence number that is missing
	since    time.Time // when it was last asked for
	insisted bool      // whether it has been asked for twice
}

type gapAction uint8

const (
	carryOn gapAction = iota
	askAgain
	giveUp
)

// isOpen reports whether the engine may be holding any message.
func (g *gap) isOpen(expected int) bool { return expected <= g.highest }

// see takes note of a message that is about to be handled.
func (g *gap) see(sequence, expected, size int, resent bool) gapAction {
	opened := !g.isOpen(expected)
	if opened {
		*g = gap{}
	}
	if sequence <= expected {
		return carryOn
	}
	g.highest = max(g.highest, sequence)
	g.messages++
	g.bytes += size
	if g.awaited != expected {
		g.awaited, g.since, g.insisted = expected, time.Now(), false
	}
	switch {
	case g.messages > maxBacklogMessages || g.bytes > maxBacklogBytes:
		return giveUp
	case opened:
		return carryOn // the engine asks
	case resent && !g.insisted, time.Since(g.since) > resendPatience:
		// A resend that has gone past the missing message has lost it a second time.
		g.since, g.insisted = time.Now(), true
		return askAgain
	}
	return carryOn
}
