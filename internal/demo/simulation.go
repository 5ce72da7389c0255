package demo

import (
	"context"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/market"
)

// simulation is the world around the gateway: the venues, their traders and the price feed. It does one thing at a time.
type simulation struct {
	gateway *gateway.Gateway
	venues  *venues
	traders *traders
	feed    *priceFeed
	screen  *screen
	news    news
	shock   bool
	today   market.Date // the last day that the feed has opened
}

func newSimulation(ctx context.Context, config Config, g *gateway.Gateway, keys keys, screen *screen) (*simulation, error) {
	m, err := g.Market()
	if err != nil {
		return nil, err
	}
	s := &simulation{gateway: g, screen: screen, news: news{screen: screen}, shock: config.Shock, today: m.Settings.BusinessDate}
	if s.traders, err = newTraders(m, config.Seed); err != nil {
		return nil, err
	}
	script := calm
	if config.Shock {
		script = shock
	}
	if s.feed, err = newPriceFeed(g, keys.feed, script); err != nil {
		return nil, err
	}
	if err := s.feed.open(ctx); err != nil {
		return nil, err
	}
	s.venues, err = connectVenues(g.FIXAddress(), keys.passwords)
	return s, err
}

// market returns the market in force. If an officer has closed the day, the feed first opens the new one.
func (s *simulation) market(ctx context.Context) (*market.Market, error) {
	m, err := s.gateway.Market()
	if err != nil || m.Settings.BusinessDate == s.today {
		return m, err
	}
	s.today = m.Settings.BusinessDate
	s.news.opened(m)
	if err := s.feed.open(ctx); err != nil {
		return nil, err
	}
	return s.gateway.Market()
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
	limits, err := s.gateway.Limits()
	s.news.look(m, limits)
	return err
}

func (s *simulation) showLimits() error {
	limits, err := s.gateway.Limits()
	if err == nil {
		s.screen.board(limits)
		s.screen.remind()
	}
	return err
}
