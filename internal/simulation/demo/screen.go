package demo

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// The table of the most used limits has at most limitRows rows, each with a bar of barWidth characters.
const (
	limitRows = 6
	barWidth  = 25
)

// screen prints the demo as plain lines, which read the same on a terminal and in a file. The gateway's goroutines
// call printDecision, and the simulation's goroutine calls the other methods.
type screen struct {
	mu       sync.Mutex // guards the fields below
	out      io.Writer
	accepted int
	rejected map[riskcore.Reason]int
}

func newScreen(out io.Writer) *screen { return &screen{out: out, rejected: map[riskcore.Reason]int{}} }

func (s *screen) printf(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(s.out, format, args...)
}

// indent lines an announcement up with the venues in the lines of the reports, which start with the time.
const indent = "         "

// announce prints one line among those of the reports.
func (s *screen) announce(format string, args ...any) { s.printf(indent+format+"\n", args...) }

// printWelcome says what the demo is doing, and gives each operator's link to the console.
func (s *screen) printWelcome(m *market.Market, d *deployment, config Config) {
	s.printf("riskgate demo: the sample market of %s, with %d contracts and %d accounts of invented members.\n",
		m.Settings.BusinessDate, len(m.Contracts), len(m.Accounts))
	s.printf("BVC, SEN and SND report trades over FIX to %s. Ctrl-C ends the demo.\n",
		strings.Join(d.addresses((*node).fixAddress), " or "))
	if config.Cluster {
		s.printf("Nodes a, b and c serve %s.\nEvery %s the leader is stopped, and it starts again %s later.\n",
			strings.Join(d.addresses((*node).url), ", "), 2*outageInterval, outageInterval)
	}
	if config.Shock {
		s.printf("In %s prices start to move as on 9 March 2020; from %s on they hold.\n",
			(shockWait+1)*feedInterval, (shockWait+shockSteps)*feedInterval)
	}
	s.printf("Each link opens the console, signed in. What one officer loosens, another must approve.\n")
	for i, o := range operators {
		s.printf("  %-14s %s\n", o.name, consoleLink(d.nodes[0], d.credentials.tokens[i]))
	}
	s.printf("\n")
}

func consoleLink(n *node, token string) string { return n.url() + "/#token=" + token }

// printDecision counts a decided report, and prints a line for each of its legs and each warning that it raised.
func (s *screen) printDecision(e gateway.Event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e.Accepted() {
		s.accepted++
	} else {
		s.rejected[e.Reason]++
	}
	r := &e.Report
	for number, leg := range r.Outrights() {
		result := describeResult(e)
		if number > 0 {
			result = fmt.Sprintf("leg %d of %d, %s", number, len(r.Legs), result)
		}
		fmt.Fprintf(s.out, "%s %s %7s %-18s at %-9s %-7s buys from %-7s  %s\n",
			r.Received.Format(time.TimeOnly), r.Venue,
			view.Grouped(string(leg.Quantity)), view.Printable(string(leg.Symbol)), leg.Price,
			view.Printable(string(leg.Buyer.Account)), view.Printable(string(leg.Seller.Account)), result)
	}
	for _, warning := range e.Alerts {
		fmt.Fprintln(s.out, indent+"WARNING:", describeUsage(warning.Usage()))
	}
}

func describeResult(e gateway.Event) string {
	switch {
	case !e.Accepted():
		return "REJECTED " + e.String()
	case e.Report.Action == riskcore.Annul:
		return fmt.Sprint("annulled no. ", e.Registration)
	case e.Report.Action.IsTransfer():
		return "passed between accounts"
	}
	return fmt.Sprint("accepted, no. ", e.Registration)
}

// printLimits prints a table of the most used limits. It sorts limits.
func (s *screen) printLimits(limits []riskcore.Usage) {
	slices.SortStableFunc(limits, func(a, b riskcore.Usage) int { return cmp.Compare(usedShare(b), usedShare(a)) })
	table := view.NumericTable("nearest their limits", "%", "used", "size")
	for _, u := range limits[:min(len(limits), limitRows)] {
		filled := int(min(usedShare(u), 1) * barWidth)
		bar := strings.Repeat("█", filled) + strings.Repeat("·", barWidth-filled)
		table.Rows = append(table.Rows, []string{
			fmt.Sprintf("%s %-15s %s", u.Member, view.LimitName(u), bar),
			fmt.Sprintf("%.0f", 100*usedShare(u)),
			u.Used.StringFixed(0),
			u.Size.StringFixed(0),
		})
	}
	s.printf("\n%s\n", table)
}

// printSummary prints the limits and the counts of decisions. The gateway must have stopped, so that the counts no
// longer change.
func (s *screen) printSummary(limits []riskcore.Usage) {
	s.printLimits(limits)
	var rejected int
	var reasons string
	for _, reason := range slices.Sorted(maps.Keys(s.rejected)) {
		rejected += s.rejected[reason]
		reasons += fmt.Sprintf("%7d %s\n", s.rejected[reason], reason)
	}
	s.printf("Summary: %d reports, %d accepted, %d rejected\n%s", s.accepted+rejected, s.accepted, rejected, reasons)
}

func describeUsage(u riskcore.Usage) string {
	return fmt.Sprintf("%s is at %.0f%% of its %s", u.Member, 100*usedShare(u), view.LimitName(u))
}

// usedShare returns how much of a limit is used, where 1 is all of it.
func usedShare(u riskcore.Usage) float64 {
	return u.Used.InexactFloat64() / max(u.Size.InexactFloat64(), 1)
}
