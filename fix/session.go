package fix

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/quickfixgo/enum"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/capture"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// session is the gateway's side of one venue's FIX session, across all its connections.
//
// Three goroutines work on it, and they share nothing but the inbox and the sender, each of which has its own lock:
//
//	goroutine                 with the inbox                      with the sender
//	the connection's reader   puts reports, advances the number   sends Rejects, resends and Logouts
//	the engine's              the same, while the reader waits    sends the protocol's other messages
//	answerReports             takes reports, marks them answered  sends their answers
//
// The reader gives the engine one message at a time and waits until it is done, so only one of the two at a time
// advances the incoming sequence. Only answerReports waits for the core, so the session stays alive while the core is
// busy.
type session struct {
	venue  riskcore.VenueID
	config *Config
	log    zerolog.Logger
	engine *engine
	inbox  *inbox
	sender *sender

	// slot is a semaphore that the attached connection holds, and connection points to that connection.
	slot       chan struct{}
	connection atomic.Pointer[connection]

	ack []byte // a buffer that answerReports reuses
}

func newSession(venue riskcore.VenueID, config *Config) *session {
	log := config.Log.With().Str("venue", string(venue)).Logger()
	return &session{
		venue:  venue,
		config: config,
		log:    log,
		inbox:  newInbox(venue, config.Journal),
		sender: &sender{venue: venue, compID: config.CompID, journal: config.Journal, log: log},
		slot:   make(chan struct{}, 1),
	}
}

// restore reads both sequence numbers from the journal. No connection may be attached meanwhile.
func (s *session) restore() error {
	nextSent, expected, err := s.config.Journal.Sequences(s.venue)
	if err != nil {
		return fmt.Errorf("restoring the FIX session of %s: %w", s.venue, err)
	}
	s.sender.restore(nextSent)
	s.inbox.restore(expected)
	return nil
}

// answerReports answers the inbox's reports in order, until the inbox is closed and empty or ctx ends. A report that is
// left unanswered is not journalled as received, so the venue will be asked for it again.
func (s *session) answerReports(ctx context.Context) {
	for {
		reports := s.inbox.take()
		if len(reports) == 0 {
			return
		}
		for i := range reports {
			if ctx.Err() != nil {
				return
			}
			s.answer(&reports[i])
		}
	}
}

// answer decides a report and acknowledges it, or rejects one that is not valid FIX.
func (s *session) answer(r *queuedReport) {
	var reason *fixwire.RejectReason
	s.ack, reason = capture.Answer(s.ack[:0], r.body, s.venue, r.version, s.config.Decide)
	answer := outgoing{msgType: enum.MsgType_TRADE_CAPTURE_REPORT_ACK, fields: s.ack, route: r.route}
	if reason != nil {
		answer = newReject(enum.MsgType_TRADE_CAPTURE_REPORT, r.sequence, r.route, reason)
	}
	s.sender.sendWithHook(answer, func() { s.inbox.markAnswered(r) })
}

// reportLoggedOn tells the log and Config.OnSession that the venue has logged on, or that its session has ended.
func (s *session) reportLoggedOn(loggedOn bool) {
	if loggedOn {
		s.log.Info().Msg("logged on")
	} else {
		s.log.Info().Msg("logged out")
	}
	if s.config.OnSession != nil {
		s.config.OnSession(s.venue, loggedOn)
	}
}
