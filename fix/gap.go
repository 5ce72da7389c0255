package fix

import "time"

// gap tracks the messages that the engine is holding because an earlier one is missing. Left to itself, the engine
// would hold any number of them, and would ask for the missing one only once.
type gap struct {
	highest         int // the highest sequence number held
	messages, bytes int // how much is held

	missing    int       // the sequence number that is missing
	askedAt    time.Time // when it was last asked for
	askedTwice bool      // whether it has been asked for twice
}

// gapAction is what a connection must do about its gap before it gives a message to the engine.
type gapAction uint8

const (
	gapContinue gapAction = iota // Nothing is needed.
	gapAskAgain                  // Send another ResendRequest.
	gapOverflow                  // End the session, since the engine holds too much.
)

// isOpen reports whether the engine may be holding any message.
func (g *gap) isOpen(expected int) bool { return expected <= g.highest }

// observe records a message of size bytes that is about to go to the engine, and returns what the connection must do.
// resent says that the message has PossDupFlag(43).
func (g *gap) observe(sequence, expected, size int, resent bool) gapAction {
	isNew := !g.isOpen(expected)
	if isNew {
		*g = gap{}
	}
	if sequence <= expected {
		return gapContinue
	}
	g.highest = max(g.highest, sequence)
	g.messages++
	g.bytes += size
	if g.missing != expected {
		g.missing = expected
		g.askedAt = time.Now()
		g.askedTwice = false
	}
	switch {
	case g.messages > maxBacklogMessages || g.bytes > maxBacklogBytes:
		return gapOverflow
	case isNew:
		return gapContinue // The engine sends the first ResendRequest itself.
	case resent && !g.askedTwice, time.Since(g.askedAt) > gapTimeout:
		// Either a resend has gone past the missing message, and so has lost it again, or no resend has come.
		g.askedAt = time.Now()
		g.askedTwice = true
		return gapAskAgain
	}
	return gapContinue
}
