// Package margin computes what one account's positions require: the position margin, the intraday risk, and the risk
// of a margin call in each of the LMC's scenarios. docs/rules.md gives the formulas.
//
// The work has three stages, so that a trade repeats as little of it as possible:
//
//   - [NewPrices] does all that depends on prices alone, such as valuing options in every scenario.
//   - [Calculator.Group] reduces an account's positions in one compensation group to [GroupFigures].
//   - [Calculator.Account] offsets an account's groups against each other and rounds to the centavo.
//
// # Terms
//
//   - A scenario is one complete calculation of the margin: at the last prices, at one of the LMC's shifted price
//     sets, or with some repos taken as settled (RI 1 to 6). All the scenarios are computed together.
//   - A column is one of the changes in price and volatility at which a scenario revalues a group. The worst column
//     sets the group's margin. A cell is one column of one price set.
//   - A time spread is a long delta on one expiry paired with a short delta on another, in the same group.
//   - An offset is a credit for opposite deltas in two groups.
//   - In formulas, q is a position's quantity, m its contract's multiplier, and P its price.
//
// # Arithmetic
//
// Arithmetic is in float64 pesos, always from exact positions and in their fixed order. Nothing is carried from one
// call to the next, so a result never depends on earlier trades. Nor does it depend on the processor: a product that
// is added is converted with float64, which keeps the compiler from fusing the two operations. Reordering any of the
// arithmetic changes the last bits of the figures, which internal/testkit/reproducible pins.
package margin
