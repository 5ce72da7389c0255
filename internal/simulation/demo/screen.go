package demo

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	boardRows = 6
	barWidth  = 25
)

// screen prints the demo as plain lines, which read the same on a terminal and in a file.
type screen struct {
	mu       sync.Mutex
	out      io.Writer
	links    string
	accepted int
	rejected map[riskcore.Reason]int
}

func newScreen(out io.Writer) *screen { return &screen{out: out, rejected: map[riskcore.Reason]int{}} }

func (s *screen) welcome(m *market.Market, h *house, config Config) {
	s.point(h.nodes[0], h.keys.tokens)
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(s.out,
		"riskgate demo: the sample market of %s, with %d contracts and %d accounts of invented members.\n",
		m.Settings.BusinessDate, len(m.Contracts), len(m.Accounts))
	fmt.Fprintf(s.out, "BVC, SEN and SND report trades over FIX to %s. Ctrl-C ends the demo.\n",
		strings.Join(h.fixAddresses(), " or "))
	if config.Cluster {
		fmt.Fprintf(s.out,
			"Nodes a, b and c serve %s.\nEvery %s the leader is stopped, and it starts again %s later.\n",
			strings.Join(h.each((*node).url), ", "), 2*outageInterval, outageInterval)
	}
	if config.Shock {
		fmt.Fprintf(s.out, "In %s prices start to move as on 9 March 2020; from %s on they hold.\n",
			(shockWait+1)*feedInterval, (shockWait+shockSteps)*feedInterval)
	}
	fmt.Fprintln(s.out, "Each link opens the console, signed in. What one officer loosens, another must approve.")
	for i, seat := range seats {
		fmt.Fprintf(s.out, "  %-14s %s\n", seat.name, link(h.nodes[0], h.keys.tokens[i]))
	}
	fmt.Fprintln(s.out)
}

func link(n *node, token string) string { return n.url() + "/#token=" + token }

// point says which node's console the reminders lead to.
func (s *screen) point(n *node, tokens []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.links = fmt.Sprintf("Console: %s\n         %s (to approve)\n\n", link(n, tokens[0]), link(n, tokens[1]))
}

// remind repeats the officers' links, which the tape soon scrolls away.
func (s *screen) remind() {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprint(s.out, s.links)
}

// say puts a line among the tape's.
func (s *screen) say(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(s.out, "%8s %s\n", "", fmt.Sprintf(format, args...))
}

func (s *screen) event(e gateway.Event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := &e.Report
	result := fmt.Sprint("accepted, no. ", e.Registration)
	switch {
	case !e.Accepted():
		s.rejected[e.Reason]++
		result = "REJECTED " + e.String()
	case r.Action == riskcore.Annul:
		result = fmt.Sprint("annulled no. ", e.Registration)
	case r.Action.IsMove():
		result = "passed between accounts"
	}
	if e.Accepted() {
		s.accepted++
	}
	for number, leg := range r.Outrights() {
		said := result
		if number > 0 {
			said = fmt.Sprintf("leg %d of %d, %s", number, len(r.Legs), result)
		}
		fmt.Fprintf(s.out, "%s %s %7s %-18s at %-9s %-7s buys from %-7s  %s\n", r.Received.Format("15:04:05"), r.Venue,
			view.Grouped(string(leg.Quantity)), view.Printable(string(leg.Symbol)), leg.Price,
			view.Printable(string(leg.Buyer.Account)), view.Printable(string(leg.Seller.Account)), said)
	}
	for _, g := range e.Alerts {
		u := g.Usage()
		fmt.Fprintf(s.out, "%8s WARNING: %s is at %.0f%% of its %s\n", "", u.Member, 100*share(u), view.LimitName(u))
	}
}

func (s *screen) board(limits []riskcore.Usage) {
	s.mu.Lock()
	defer s.mu.Unlock()
	slices.SortStableFunc(limits, func(a, b riskcore.Usage) int { return cmp.Compare(share(b), share(a)) })
	t := view.NumericTable("nearest their limits", "%", "used", "size")
	for _, u := range limits[:min(len(limits), boardRows)] {
		filled := int(min(share(u), 1) * barWidth)
		label := fmt.Sprintf("%s %-15s %s%s", u.Member, view.LimitName(u), strings.Repeat("█", filled),
			strings.Repeat("·", barWidth-filled))
		t.Rows = append(t.Rows, []string{
			label, fmt.Sprintf("%.0f", 100*share(u)), u.Used.StringFixed(0), u.Size.StringFixed(0),
		})
	}
	fmt.Fprintf(s.out, "\n%s\n", t)
}

// summary is for after the gateway has stopped, when every event has come.
func (s *screen) summary(limits []riskcore.Usage) {
	s.board(limits)
	rejected, reasons := 0, ""
	for _, reason := range slices.Sorted(maps.Keys(s.rejected)) {
		rejected += s.rejected[reason]
		reasons += fmt.Sprintf("%7d %s\n", s.rejected[reason], reason)
	}
	fmt.Fprintf(s.out, "Summary: %d reports, %d accepted, %d rejected\n%s", s.accepted+rejected, s.accepted, rejected,
		reasons)
}

func share(u riskcore.Usage) float64 {
	return u.Used.InexactFloat64() / max(u.Size.InexactFloat64(), 1)
}
