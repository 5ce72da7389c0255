package delivery

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// Window is one of the three consecutive periods in which sellers give notice of what they will deliver. Each admits
// fewer senders than the one before, so a sender's rights can be stated as the last window that it may use.
type Window int

// The windows (art. 5.3.5 to 5.3.7 of 2013).
const (
	ForMembers Window = iota
	ForClearingMembers
	ForClearingHouse
)

// String names who may use the window.
func (w Window) String() string {
	return [...]string{"every member", "clearing members", "the clearing house"}[w]
}

// WindowAt returns the window that is open for a contract, or an error that gives the hours if none is. In a market
// that ignores hours, the first window is open for all of the contract's last trading day.
func WindowAt(s *market.Settings, c *market.Contract, now time.Time) (Window, error) {
	day := cmp.Or(c.LastTradingDay, c.Expiry)
	length := time.Duration(s.Figure(market.NoticeMinutes).IntPart()) * time.Minute
	opens := s.TimeOn(market.NoticesOpen, day)
	closes := opens.Add(3 * length)
	switch {
	case s.BusinessDate == day && s.IgnoreHours:
		return ForMembers, nil
	case s.BusinessDate != day || now.Before(opens) || !now.Before(closes):
		return 0, fmt.Errorf("deliverables of %s are notified on its last trading day, %s, from %s to %s in Bogotá",
			c.Symbol, day, opens.Format("15:04"), closes.Format("15:04"))
	}
	return Window(now.Sub(opens) / length), nil
}

// Notify returns the rows of the table of notices that put a seller's choices in force. In the first window the choices
// replace the seller's earlier ones, and in the others they can only add to them.
//
// There must be at least one choice, all for the same account and contract. sold is that account's short position.
func Notify(
	m *market.Market, w Window, choices []market.Notice, sold market.Quantity,
) (rows []market.Notice, err error) {
	account, symbol := choices[0].Account, choices[0].Symbol
	unnotified := sold
	for _, n := range m.Notices {
		if n.Account != account || n.Symbol != symbol {
			continue
		}
		if w == ForMembers {
			n.Quantity = 0
			n.Depository = ""
		}
		rows = append(rows, n)
		unnotified -= n.Quantity
	}
	for i, c := range choices {
		sameSecurity := func(n market.Notice) bool { return n.Security == c.Security }
		switch {
		case slices.ContainsFunc(choices[:i], sameSecurity):
			return nil, fmt.Errorf("%.80q is given twice", c.Security)
		case c.Quantity <= 0:
			return nil, fmt.Errorf("the quantity of %.80q must be above zero", c.Security)
		case c.Depository != "" && c.Depository != DCV && c.Depository != Deceval:
			return nil, fmt.Errorf("the depository of %.80q must be %s or %s, not %.80q",
				c.Security, DCV, Deceval, c.Depository)
		case c.Quantity > unnotified:
			return nil, fmt.Errorf("account %s has sold %d of %s, which leaves %d to notify, and not %d",
				account, sold, symbol, max(0, unnotified), c.Quantity)
		}
		unnotified -= c.Quantity

		switch at := slices.IndexFunc(rows, sameSecurity); {
		case at < 0:
			rows = append(rows, c)
		case rows[at].Quantity == 0:
			rows[at] = c
		default:
			depository := cmp.Or(rows[at].Depository, defaultDepository(m.Security(c.Security)))
			if c.Depository != "" && c.Depository != depository {
				return nil, fmt.Errorf("%s is already notified at %s, which this window cannot change",
					c.Security, depository)
			}
			rows[at].Quantity += c.Quantity
		}
	}
	return rows, nil
}
