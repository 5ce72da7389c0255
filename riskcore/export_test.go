package riskcore

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// This file lets the tests in package riskcore_test see a core's private state, so that they can compare two cores.

// Figures writes out every position and all that the core derives from them, one item to a line.
// Floats are printed in full precision, so equal lines mean equal bits.
func (c *Core) Figures() (lines []string) {
	for no, a := range c.accounts {
		id := c.market.Accounts[no].ID
		for _, p := range c.book.Positions(book.AccountNo(no)) {
			lines = append(lines, fmt.Sprintf("%s holds %+v", id, p))
		}
		for _, g := range a.groups {
			lines = append(lines, fmt.Sprintf("%s has the group figures %s", id, describeDeep(g)))
		}
		lines = append(lines,
			fmt.Sprintf("%s has the figures %d", id, append(a.figures.CallRisk[:], a.figures.Margin, a.figures.Risk)))
	}
	for _, m := range c.members {
		lines = append(lines, fmt.Sprintf("%s uses %v and delivers %v", m.ID, m.totals, m.delivering))
	}
	return lines
}

// State returns the lines of Figures, and one more with the last registration number and the trades that stand.
func (c *Core) State() []string {
	var standing []Registration
	for n := range c.tape.Len() {
		if a := c.tape.entry(n + 1); a.standing {
			standing = append(standing, a.record().Decision.Registration)
		}
	}
	slices.Sort(standing)
	return append(c.Figures(), fmt.Sprintf("of %d trades registered, these stand: %v", c.registered, standing))
}

// CallRisk returns an account's risk in each of the LMC's scenarios, from the largest fall up.
func (c *Core) CallRisk(id market.AccountID) []market.Money {
	no, _ := c.book.Account(id)
	return slices.Clone(c.accounts[no].figures.CallRisk[:])
}

// Acceptance returns the decision that accepts a trade with one leg for each of the given expiries.
func Acceptance(number Registration, expiries ...market.Date) Decision {
	var legs []book.Trade
	for _, expiry := range expiries {
		legs = append(legs, book.Trade{Expiry: expiry})
	}
	return acceptance(number, legs)
}

// describeDeep formats figures like %+v, but writes what each pointer points to in place of its address.
func describeDeep(g margin.GroupFigures) (text string) {
	for field, value := range reflect.ValueOf(g).Fields() {
		text += fmt.Sprintf(" %s:%+v", field.Name, reflect.Indirect(value))
	}
	return text
}
