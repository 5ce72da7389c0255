package riskcore

import (
	"cmp"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

const (
	// forwardTermDays is the longest term of a forward or a non-standard option, by default (art. 2.7.2.20).
	forwardTermDays = 555
	// repoTermDays is the longest term of a repo, by default. No rule sets one, but the calendar needs an end.
	repoTermDays = 100 * 366
)

// marketRules is a market, indexed for the check. It is immutable, so a copy may be read from any goroutine.
type marketRules struct {
	market        *Market
	venues        map[VenueID]market.Venue
	contracts     []contractRules // indexed by book.ContractNo
	bySecurityID  map[market.SecurityID]*market.Contract
	limits        []*memberLimits      // one for each clearing member, in the market's order
	transfersOpen func(time.Time) bool // whether a time is within the hours of trade management
}

// contractRules is a contract with its defaults filled in.
type contractRules struct {
	*market.Contract
	otc            bool
	lastTradingDay Date // zero if there is none
	maxTermDays    int
	maxQuantity    Quantity
	priceBand      float64              // a fraction of the last price, or zero if there is no band
	isOpen         func(time.Time) bool // whether a time is within the acceptance hours
	deliveryRow    int                  // the row of Market.Delivery whose LOLE it uses, or -1
}

func newMarketRules(m *Market) (marketRules, error) {
	rules := marketRules{
		market:       m,
		venues:       map[VenueID]market.Venue{},
		contracts:    make([]contractRules, len(m.Contracts)),
		bySecurityID: map[market.SecurityID]*market.Contract{},
	}
	// Only an unknown time zone is an error, and these hours name no zone.
	rules.transfersOpen, _ = openingHours(m, m.Settings.ManagementHours)
	for _, venue := range m.Venues {
		rules.venues[venue.ID] = venue
	}
	for row := range m.Members {
		if m.Members[row].Kind != market.NonClearing {
			rules.limits = append(rules.limits, newMemberLimits(m, row))
		}
	}
	underlyings := map[market.GroupID]Symbol{}
	for _, group := range m.Groups {
		underlyings[group.ID] = group.Underlying
	}
	for no := range m.Contracts {
		contract := &m.Contracts[no]
		isOpen, err := openingHours(m, contract.Hours)
		if err != nil {
			return rules, err
		}
		rules.contracts[no] = contractRules{
			Contract:       contract,
			otc:            contract.OTC || contract.Kind.IsOTC(),
			lastTradingDay: cmp.Or(contract.LastTradingDay, contract.Expiry),
			maxTermDays:    cmp.Or(contract.MaxTermDays, defaultTermDays(contract.Kind)),
			maxQuantity:    cmp.Or(contract.MaxQuantity, market.MaxQuantity),
			priceBand:      contract.PriceBandPct.Shift(-2).InexactFloat64(),
			isOpen:         isOpen,
			deliveryRow:    -1,
		}
		if contract.DeliveryUnits > 0 {
			rules.contracts[no].deliveryRow = deliveryRow(m, underlyings[contract.Group])
		}
		if contract.SecurityID != "" {
			rules.bySecurityID[contract.SecurityID] = contract
		}
	}
	return rules, nil
}

func defaultTermDays(kind market.Kind) int {
	switch kind {
	case market.Future: // A future is always listed, so no trade brings its own term.
	case market.Forward, market.Call, market.Put:
		return forwardTermDays
	case market.Repo:
		return repoTermDays
	}
	return 0
}

// openingHours returns a function that tells whether a time is within hours. In a market that ignores hours, any is.
func openingHours(m *Market, hours market.Hours) (func(time.Time) bool, error) {
	if m.Settings.IgnoreHours {
		hours = market.Hours{}
	}
	return hours.Window()
}
