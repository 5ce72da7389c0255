package demo

import (
	"context"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// simulation is the world around the gateway: the venues, their traders and the price feed. It does one thing at a
// time.
type simulation struct {
	house   *house
	venues  *venues
	traders *traders
	feed    *priceFeed
	screen  *screen
	news    news
	shock   bool
	today   market.Date // the last day that the feed has opened
}

func newSimulation(ctx context.Context, config Config, h *house, screen *screen) (*simulation, error) {
	m, err := h.market()
	if err != nil {
		return nil, err
	}
	s := &simulation{
		house: h, screen: screen, news: news{screen: screen}, shock: config.Shock, today: m.Settings.BusinessDate,
	}
	if s.traders, err = newTraders(m, config.Seed); err != nil {
		return nil, err
	}
	script := calm
	if config.Shock {
		script = shock
	}
	if s.feed, err = newPriceFeed(h, script); err != nil {
		return nil, err
	}
	if err := s.feed.open(ctx); err != nil {
		return nil, err
	}
	s.venues, err = connectVenues(h.fixAddresses(), h.keys.passwords)
	return s, err
}

// market returns the market in force. If an officer has closed the day, the feed first opens the new one.
func (s *simulation) market(ctx context.Context) (*market.Market, error) {
	m, err := s.house.market()
	if err != nil || m.Settings.BusinessDate == s.today {
		return m, err
	}
	s.today = m.Settings.BusinessDate
	s.news.opened(m)
	if err := s.feed.open(ctx); err != nil {
		return nil, err
	}
	return s.house.market()
}

func (s *simulation) report(ctx context.Context) error {
	m, err := s.market(ctx)
	if err != nil {
		return err
	}
	if err := s.traders.follow(m); err != nil {
		return err
	}
	report, settle, ok := s.traders.next()
	if !ok {
		return nil
	}
	accepted, err := s.venues.report(&report)
	settle(accepted)
	return err
}

func (s *simulation) movePrices(ctx context.Context) error {
	if err := s.feed.advance(ctx); err != nil {
		return err
	}
	if s.shock {
		s.news.shocked(s.feed.step)
	}
	m, err := s.market(ctx)
	if err != nil {
		return err
	}
	limits, err := s.house.limits()
	s.news.look(m, limits)
	return err
}

func (s *simulation) showLimits() error {
	limits, err := s.house.limits()
	if err == nil {
		s.screen.board(limits)
		s.screen.remind()
	}
	return err
}

// stopOrRestartNode starts the node that is down or, if none is, stops the leader.
func (s *simulation) stopOrRestartNode(ctx context.Context) error {
	for _, n := range s.house.nodes {
		if n.Gateway == nil {
			s.screen.say("CLUSTER: node %s starts again, and catches up", n.config.Cluster.Node)
			if err := n.start(); err != nil {
				return err
			}
			return s.house.awaitAll(ctx)
		}
	}
	old, err := s.house.leader()
	if err != nil {
		return err
	}
	s.screen.say("CLUSTER: the leader, node %s, is stopped", old.config.Cluster.Node)
	stopped := time.Now()
	if err := old.stop(); err != nil {
		return err
	}
	next, err := s.house.leader()
	if err == nil {
		err = s.venues.awaitLogons()
	}
	if err == nil {
		s.screen.say("CLUSTER: node %s leads, and the venues have logged on to it, after %.1f s",
			next.config.Cluster.Node, time.Since(stopped).Seconds())
		s.screen.point(next, s.house.keys.tokens)
		s.screen.remind()
	}
	return err
}
