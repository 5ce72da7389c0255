package market

import "github.com/shopspring/decimal"

// This file validates baskets, notices, pairs and their confirmations.

// maxPesos keeps sums of amounts within Money.
const maxPesos = 1e15 * Peso

// deliveries is what the pairs call for, by day, party and asset, and what the clearing house holds of each security on
// each day.
type deliveries struct {
	baskets       index[rowKey, Deliverable]
	notices       index[rowKey, Notice]
	pairs         index[PairID, Pair]
	confirmations index[rowKey, Confirmation]

	confirmationKey func(*Confirmation) rowKey

	owes, isOwed, held map[rowKey]decimal.Decimal
	// Of a seller that has failed, unspread is what it delivered beyond the pairs so far. lost is what its buyers will
	// not get.
	unspread, lost map[rowKey]decimal.Decimal
	movesCash      map[rowKey]bool
	cash           Money
}

func (v *validation) allDeliveries(m *Market) {
	v.deliveries = deliveries{
		owes: map[rowKey]decimal.Decimal{}, isOwed: map[rowKey]decimal.Decimal{}, held: map[rowKey]decimal.Decimal{},
		movesCash: map[rowKey]bool{}, confirmationKey: newCodec((*Confirmation).columns).key,
	}
	v.unspread, v.lost = map[rowKey]decimal.Decimal{}, map[rowKey]decimal.Decimal{}
	for _, c := range m.Confirmations {
		key := rowKey{c.Due.String(), string(c.Asset)}
		v.held[key] = v.held[key].Add(c.Received).Sub(c.Sent)
		if c.FailedPrice != 0 {
			v.unspread[v.confirmationKey(&c)] = c.Received
		}
	}
	each(v.checker, TableDeliverables, m.Deliverables, v.deliverable)
	each(v.checker, TableNotices, m.Notices, v.notice)
	each(v.checker, TablePairs, m.Pairs, v.pair)
	if v.hasAll(TablePairs) {
		each(v.checker, TableConfirmations, m.Confirmations, v.confirmation)
	}
}

func (v *validation) deliverable(d *Deliverable) {
	if c := v.contracts.find(v.checker, "symbol", d.Symbol); c != nil {
		v.require(c.Kind == Future && c.DeliveryUnits > 0, "symbol", "must be a future with delivery_units")
	}
	v.securities.find(v.checker, "security", d.Security)
	v.baskets.add(v.checker, "security", rowKey{string(d.Symbol), string(d.Security)}, d)
	v.require(d.ConversionFactor.GreaterThanOrEqual(decimal.New(1, -1)) &&
		d.ConversionFactor.LessThanOrEqual(decimal.New(1, 1)), "conversion_factor", "must be from 0.1 to 10")
}

func (v *validation) notice(n *Notice) {
	v.accounts.find(v.checker, "account", n.Account)
	if v.baskets.get(rowKey{string(n.Symbol), string(n.Security)}) == nil && v.hasAll(TableDeliverables) {
		v.refuse("security", "%.80q is not a deliverable of %.80q", n.Security, n.Symbol)
	}
	v.notices.add(v.checker, "security", rowKey{string(n.Account), string(n.Symbol), string(n.Security)}, n)
	v.require(n.Quantity >= 0 && n.Quantity <= MaxQuantity, "quantity", "must be from 0 to 10^15")
	if n.Depository != "" {
		checkID(v.checker, "depository", n.Depository)
	}
}

func (v *validation) pair(p *Pair) {
	checkID(v.checker, "pair", p.ID)
	v.pairs.add(v.checker, "pair", p.ID, p)
	v.accounts.find(v.checker, "seller", p.Seller)
	v.accounts.find(v.checker, "buyer", p.Buyer)
	checkID(v.checker, "symbol", p.Symbol)
	checkID(v.checker, "seller_payer", p.SellerPayer)
	checkID(v.checker, "buyer_payer", p.BuyerPayer)
	checkID(v.checker, "security", p.Security)
	checkID(v.checker, "depository", p.Depository)
	v.require(p.Security != Pesos, "security", "must not be "+string(Pesos)+", which stands for cash")
	oneOf(v.checker, "level", p.Level, levels.words...)
	v.require(p.Quantity > 0, "quantity", "must be above zero")
	v.require(p.Units >= 0 && p.Units <= MaxQuantity, "units", "must be from 0 to 10^15")
	v.notNegative("price", p.Price < 0)
	if v.require(p.Cash >= 0 && p.Cash <= maxPesos-v.cash, "cash",
		"must not be negative, or take all pairs past COP 10^15"); p.Cash > 0 {
		v.cash += min(p.Cash, maxPesos-v.cash)
	}
	v.share("margin_pct", p.MarginPct)

	due, units := p.Due.String(), decimal.NewFromInt(int64(p.Units))
	seller, buyer := rowKey{due, string(p.Seller), string(p.Security)}, rowKey{due, string(p.Buyer), string(p.Security)}
	v.owes[seller], v.isOwed[buyer] = v.owes[seller].Add(units), v.isOwed[buyer].Add(units)
	if left, failed := v.unspread[seller]; failed {
		delivered := decimal.Min(left, units)
		v.unspread[seller], v.lost[buyer] = left.Sub(delivered), v.lost[buyer].Add(units.Sub(delivered))
	}
	for _, party := range [...]Party{Party(p.Seller), Party(p.Buyer), p.SellerPayer, p.BuyerPayer} {
		v.movesCash[rowKey{due, string(party), string(Pesos)}] = true
	}
}

func (v *validation) confirmation(c *Confirmation) {
	key := v.confirmationKey(c)
	v.confirmations.add(v.checker, "asset", key, c)
	v.notNegative("received", c.Received.IsNegative())
	v.notNegative("sent", c.Sent.IsNegative())
	owes, sells := v.owes[key]
	isOwed, buys := v.isOwed[key]
	v.require(c.FailedPrice == 0 || c.FailedPrice > 0 && sells, "failed_price", "is for a seller's row of a security")
	switch {
	case !sells && !buys && !v.movesCash[key]:
		v.refuse("party", "%.80q has no transfer of %.80q due on %s", c.Party, c.Asset, c.Due)
	case c.Asset == Pesos:
		v.require(decimal.Max(c.Received, c.Sent).LessThanOrEqual(maxPesos.Decimal()), "received",
			"and sent must be at most COP 10^15")
	case !c.Received.IsInteger() || !c.Sent.IsInteger():
		v.refuse("received", "and sent must be whole units of the security")
	case c.Received.GreaterThan(owes):
		v.refuse("received", "would be %s, and %s owes only %s", c.Received, c.Party, owes)
	case c.Sent.GreaterThan(isOwed):
		v.refuse("sent", "would be %s, and %s is owed only %s", c.Sent, c.Party, isOwed)
	case c.Sent.GreaterThan(isOwed.Sub(v.lost[key])):
		v.refuse("sent", "%s would have been sent %s, and after its seller's failure is owed only %s; the rest is "+
			"another buyer's", c.Party, c.Sent, isOwed.Sub(v.lost[key]))
	case v.held[rowKey{key[0], key[2]}].IsNegative():
		v.refuse("sent", "the clearing house would have sent more of %s than it has received", c.Asset)
	}
}
