package demo

import (
	"context"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// simulation is the world around the gateway: the venues, their traders and the price feed. One goroutine calls its
// steps: report, updatePrices, showLimits and stopOrRestartNode.
type simulation struct {
	gateway *deployment
	venues  *venues
	traders *traders
	feed    priceFeed
	screen  *screen
	shock   bool

	today       market.Date     // the last day that the feed has opened
	consoleNode *node           // the node that the officers' links lead to
	announced   map[string]bool // the margin calls and breaches that have been announced and still stand
}

// newSimulation sends the day's first prices, and logs the venues on.
func newSimulation(ctx context.Context, config Config, gateway *deployment, screen *screen) (*simulation, error) {
	m, err := gateway.market()
	if err != nil {
		return nil, err
	}
	s := &simulation{
		gateway:     gateway,
		feed:        priceFeed{gateway: gateway, script: calm},
		screen:      screen,
		shock:       config.Shock,
		today:       m.Settings.BusinessDate,
		consoleNode: gateway.nodes[0],
	}
	if config.Shock {
		s.feed.script = shock
	}
	if s.traders, err = newTraders(m, config.Seed); err != nil {
		return nil, err
	}
	if err := s.feed.openDay(ctx); err != nil {
		return nil, err
	}
	s.venues, err = connectVenues(gateway.addresses((*node).fixAddress), gateway.credentials.passwords)
	return s, err
}

// market returns the market in force. If an officer has closed the day, the feed first opens the new one.
func (s *simulation) market(ctx context.Context) (*market.Market, error) {
	m, err := s.gateway.market()
	if err != nil || m.Settings.BusinessDate == s.today {
		return m, err
	}
	s.today = m.Settings.BusinessDate
	s.screen.announce("DAY: %s has closed, and %s is open", m.LastClosed, s.today)
	if err := s.feed.openDay(ctx); err != nil {
		return nil, err
	}
	return s.gateway.market()
}

// report has a venue send the traders' next report, and gives them the answer.
func (s *simulation) report(ctx context.Context) error {
	m, err := s.market(ctx)
	if err != nil {
		return err
	}
	if err := s.traders.setMarket(m); err != nil {
		return err
	}
	report, onAnswer, ok := s.traders.next()
	if !ok {
		return nil
	}
	accepted, err := s.venues.report(&report)
	onAnswer(accepted)
	return err
}

// updatePrices sends the feed's next step, and announces its effects.
func (s *simulation) updatePrices(ctx context.Context) error {
	if err := s.feed.advance(ctx); err != nil {
		return err
	}
	if s.shock {
		s.announceShock()
	}
	m, err := s.market(ctx)
	if err != nil {
		return err
	}
	limits, err := s.gateway.limits()
	s.announceCallsAndBreaches(m, limits)
	return err
}

func (s *simulation) showLimits() error {
	limits, err := s.gateway.limits()
	if err == nil {
		s.screen.printLimits(limits)
		s.showLinks()
	}
	return err
}

// showLinks repeats the two officers' links, which the reports soon scroll away.
func (s *simulation) showLinks() {
	tokens := s.gateway.credentials.tokens
	s.screen.printf("Console: %s\n         %s (to approve)\n\n",
		consoleLink(s.consoleNode, tokens[0]), consoleLink(s.consoleNode, tokens[1]))
}

// stopOrRestartNode starts the node that is down or, if none is, stops the leader.
func (s *simulation) stopOrRestartNode(ctx context.Context) error {
	for _, n := range s.gateway.nodes {
		if n.Gateway == nil {
			s.screen.announce("CLUSTER: node %s starts again, and catches up", n.config.Cluster.Node)
			if err := n.start(); err != nil {
				return err
			}
			return s.gateway.awaitVoters(ctx)
		}
	}
	return s.stopLeader()
}

// stopLeader stops the leader, and waits until the venues have logged on to its successor.
func (s *simulation) stopLeader() error {
	leader, err := s.gateway.leader()
	if err != nil {
		return err
	}
	s.screen.announce("CLUSTER: the leader, node %s, is stopped", leader.config.Cluster.Node)
	stopped := time.Now()
	if err := leader.stop(); err != nil {
		return err
	}
	if s.consoleNode, err = s.gateway.leader(); err != nil {
		return err
	}
	if err := s.venues.awaitLogons(); err != nil {
		return err
	}
	s.screen.announce("CLUSTER: node %s leads, and the venues have logged on to it, after %.1f s",
		s.consoleNode.config.Cluster.Node, time.Since(stopped).Seconds())
	s.showLinks()
	return nil
}
