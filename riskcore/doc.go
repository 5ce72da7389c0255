// Package riskcore decides whether a clearing house accepts a trade.
//
// Read a market with [LoadMarket], open its business day with [New], and pass each venue's [Report] to [Core.Decide].
// The core books an accepted trade in both accounts. A rejected trade changes no position, and its [Decision] has a
// [Reason] and a [Detail] that say why. A report that comes again gets its first answer.
//
// # The check
//
// A report is first checked for what needs no margin: its venue, contract, accounts, quantity and price. The core then
// computes the two accounts' margins as the trade would leave them, and tests their clearing members' limits:
//
//   - the [LRI], on intraday risk that collateral does not cover;
//   - the [LMC], on the margin call that the worst price scenario would bring;
//   - the [LOLE], on the units of an underlying that the member stands to deliver.
//
// docs/rules.md gives the formulas and the order of the checks. The cost of a decision depends on what the trade's two
// accounts hold, and not on the size of their members or of the market.
//
// # State
//
// A [Core] is a state machine. It has no I/O, clock or randomness, so the same market and the same reports always give
// the same decisions. It is not safe for concurrent use, and it keeps nothing on disk: package gateway adds the lock,
// the journal and the FIX sessions.
//
// Each other role has a type or a function of its own:
//
//   - A [View] answers queries, and tries a trade without booking it. A [SharedView] does long reads while trades go on.
//   - [Core.Amend] changes prices, collateral and the rest of the market. [Revise] does the slow part while
//     trades go on.
//   - [Resume] and [Restore] rebuild a core from what a journal recorded, without deciding again.
//   - A [Follower] keeps a core up to date with another's changes.
//
// For a smaller interface that needs none of this, see package riskgate at the module's root.
package riskcore
