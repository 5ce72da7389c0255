package delivery

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// Window is one of the three sessions in which deliverables are notified. It is also the last that a sender may use.
type Window int

// The windows (art. 5.3.5 to 5.3.7 of 2013).
const (
	ForMembers Window = iota
	ForClearingMembers
	ForHouse
)

func (w Window) String() string {
	return [...]string{"every member", "clearing members", "the clearing house"}[w]
}

// WindowAt returns the window that is open for a contract. Where hours are ignored, it is the first all day.
func WindowAt(s *market.Settings, c *market.Contract, now time.Time) (Window, error) {
	day := cmp.Or(c.LastTradingDay, c.Expiry)
	opens, length := s.Instant(market.NoticesOpen, day),
		time.Duration(s.Figure(market.NoticeMinutes).IntPart())*time.Minute
	switch closes := opens.Add(3 * length); {
	case s.BusinessDate == day && s.IgnoreHours:
		return ForMembers, nil
	case s.BusinessDate != day || now.Before(opens) || !now.Before(closes):
		return 0, fmt.Errorf("deliverables of %s are notified on its last trading day, %s, from %s to %s in Bogotá",
			c.Symbol, day, opens.Format("15:04"), closes.Format("15:04"))
	}
	return Window(now.Sub(opens) / length), nil
}

// Notify returns the rows that put a seller's choices in force. In the first window they replace its earlier
// ones. In the others they can only complete them. The choices are all of one account and contract, of which it has
// sold so many.
func Notify(
	m *market.Market, w Window, choices []market.Notice, sold market.Quantity,
) (rows []market.Notice, err error) {
	account, symbol := choices[0].Account, choices[0].Symbol
	var notified market.Quantity
	for _, n := range m.Notices {
		if n.Account != account || n.Symbol != symbol {
			continue
		} else if w == ForMembers {
			n.Quantity, n.Depository = 0, ""
		}
		rows, notified = append(rows, n), notified+n.Quantity
	}
	for i, c := range choices {
		same := func(n market.Notice) bool { return n.Security == c.Security }
		switch {
		case slices.ContainsFunc(choices[:i], same):
			return nil, fmt.Errorf("%.80q is given twice", c.Security)
		case c.Quantity <= 0:
			return nil, fmt.Errorf("the quantity of %.80q must be above zero", c.Security)
		case c.Depository != "" && c.Depository != DCV && c.Depository != Deceval:
			return nil, fmt.Errorf("the depository of %.80q must be %s or %s, not %.80q", c.Security, DCV, Deceval,
				c.Depository)
		case c.Quantity > sold-notified:
			return nil, fmt.Errorf("account %s has sold %d of %s, which leaves %d to notify, and not %d", account,
				sold, symbol, max(0, sold-notified), c.Quantity)
		}
		notified += c.Quantity
		if at := slices.IndexFunc(rows, same); at < 0 {
			rows = append(rows, c)
		} else if rows[at].Quantity == 0 {
			rows[at] = c
		} else if held := cmp.Or(rows[at].Depository, depositoryOf(securityOf(m, c.Security))); cmp.Or(c.Depository,
			held) != held {
			return nil, fmt.Errorf("%s is already notified at %s, which this window cannot change", c.Security, held)
		} else {
			rows[at].Quantity += c.Quantity
		}
	}
	return rows, nil
}
