// Package fix is the gateway's FIX acceptor. It takes TradeCaptureReports from venues, in FIX 4.4 or 5.0 SP2, has each
// one decided, and answers with a TradeCaptureReportAck.
//
// # Use
//
// To run a whole gateway, use the package gateway, which joins this one to the risk core. Use this package by itself to
// put a decision of your own behind the same sessions:
//
//  1. [New] takes a [Journal], in which the sessions keep their messages and sequence numbers, and a function that
//     decides a report. A persistence.Journal gives one, with its method Sessions.
//  2. [Acceptor.Admit] names the venues that may log on, by their SenderCompID.
//  3. [Acceptor.Serve] starts to accept connections, and [Acceptor.Shutdown] logs the venues out.
//
// A venue's reports are decided one at a time, in the order in which it sent them. No message leaves before the journal
// has made it durable, so a venue never sees an answer that a crash could take back.
//
// A venue's own engine can load [Dictionary], or [Dictionary50SP2] with [TransportDictionary]. The page docs/fix.md
// lists the messages and their fields.
//
// # Inside
//
// quickfixgo runs the session protocol, and is called the engine here. The engine trusts its peer too much to face the
// network. So this package's own code, called the frontend, owns the public port, and hands the engine checked messages
// over a private one. A report that is next in its sequence skips the engine, which is called the fast path.
//
//	venue ─▶ frontend (framing, checks, limits) ─▶ engine or fast path ─▶ inbox ─▶ decide
//	venue ◀─ outbox (waits for the journal's sync) ◀─ sender (numbers, journals) ◀───┘
//
// The comment on the type session says which goroutine owns what.
package fix
