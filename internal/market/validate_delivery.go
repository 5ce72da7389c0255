package market

import "github.com/shopspring/decimal"

// This file validates the tables of delivery: baskets, notices, pairs and confirmations.

func (v *validator) checkDeliverable(d *Deliverable) {
	if c := v.contracts.resolve(v, "symbol", d.Symbol); c != nil {
		v.require(c.Kind == Future && c.DeliveryUnits > 0, "symbol", "must be a future with delivery_units")
	}
	v.securities.resolve(v, "security", d.Security)
}

func (v *validator) checkNotice(n *Notice) {
	v.accounts.resolve(v, "account", n.Account)
	if v.baskets.get(rowKey{string(n.Symbol), string(n.Security)}) == nil && v.isComplete(TableDeliverables) {
		v.refuse("security", "%.80q is not a deliverable of %.80q", n.Security, n.Symbol)
	}
}

// deliveryValidator adds up what the pairs oblige each party to transfer, and checks the confirmations against that.
type deliveryValidator struct {
	*validator
	obligations map[obligationKey]*obligation
	held        map[obligationKey]decimal.Decimal // what the clearing house holds; these keys have no party
	totalCash   Money
}

// obligationKey names what one party has to transfer of one asset on one day. It is also a confirmation's key.
type obligationKey struct {
	due   Date
	party Party
	asset Symbol
}

// obligation is the units of a security that a party owes and is owed. For cash, only inPairs is set.
type obligation struct {
	inPairs      bool // whether any pair calls for this transfer
	sells        bool
	owes, isOwed decimal.Decimal

	// A seller that has failed delivers only what it has confirmed, to its pairs in their order.
	hasFailed  bool
	unassigned decimal.Decimal // what a failed seller delivered beyond the pairs checked so far
	lost       decimal.Decimal // what a buyer will not get because its sellers failed
}

func (v *validator) checkPairsAndConfirmations() {
	d := &deliveryValidator{
		validator:   v,
		obligations: map[obligationKey]*obligation{},
		held:        map[obligationKey]decimal.Decimal{},
	}
	for _, c := range v.market.Confirmations {
		key := obligationKey{due: c.Due, asset: c.Asset}
		d.held[key] = d.held[key].Add(c.Received).Sub(c.Sent)
		seller := d.obligation(c.Due, c.Party, c.Asset)
		seller.hasFailed = c.FailedPrice != 0
		seller.unassigned = c.Received
	}
	checkKeyedRows(v, d.checkPair)
	if v.isComplete(TablePairs) {
		checkKeyedRows(v, d.checkConfirmation)
	}
}

// obligation returns the entry for a key, which it creates if there is none.
func (d *deliveryValidator) obligation(due Date, party Party, asset Symbol) *obligation {
	key := obligationKey{due, party, asset}
	if d.obligations[key] == nil {
		d.obligations[key] = new(obligation)
	}
	return d.obligations[key]
}

func (d *deliveryValidator) checkPair(p *Pair) {
	d.accounts.resolve(d.validator, "seller", p.Seller)
	d.accounts.resolve(d.validator, "buyer", p.Buyer)
	d.require(p.Security != Pesos, "security", "must not be COP, which stands for cash")
	d.require(p.Quantity > 0, "quantity", "must be above zero")
	d.check("price", notNegative(p.Price))
	room := maxPesos - d.totalCash
	d.require(p.Cash <= room, "cash", "must not take all pairs past COP 10^15")
	d.totalCash += min(max(p.Cash, 0), room)

	units := p.Units.Decimal()
	seller := d.obligation(p.Due, Party(p.Seller), p.Security)
	seller.inPairs = true
	seller.sells = true
	seller.owes = seller.owes.Add(units)
	buyer := d.obligation(p.Due, Party(p.Buyer), p.Security)
	buyer.inPairs = true
	buyer.isOwed = buyer.isOwed.Add(units)
	if seller.hasFailed {
		delivered := decimal.Min(seller.unassigned, units)
		seller.unassigned = seller.unassigned.Sub(delivered)
		buyer.lost = buyer.lost.Add(units.Sub(delivered))
	}
	for _, party := range []Party{Party(p.Seller), Party(p.Buyer), p.SellerPayer, p.BuyerPayer} {
		d.obligation(p.Due, party, Pesos).inPairs = true
	}
}

func (d *deliveryValidator) checkConfirmation(c *Confirmation) {
	o := d.obligation(c.Due, c.Party, c.Asset)
	d.require(c.FailedPrice == 0 || o.sells, "failed_price", "is for a seller's row of a security")
	switch {
	case !o.inPairs:
		d.refuse("party", "%.80q has no transfer of %.80q due on %s", c.Party, c.Asset, c.Due)
	case c.Asset == Pesos:
		d.require(decimal.Max(c.Received, c.Sent).LessThanOrEqual(maxPesos.Decimal()), "received",
			"and sent must be at most COP 10^15")
	case !c.Received.IsInteger() || !c.Sent.IsInteger():
		d.refuse("received", "and sent must be whole units of the security")
	case c.Received.GreaterThan(o.owes):
		d.refuse("received", "would be %s, and %s owes only %s", c.Received, c.Party, o.owes)
	case c.Sent.GreaterThan(o.isOwed):
		d.refuse("sent", "would be %s, and %s is owed only %s", c.Sent, c.Party, o.isOwed)
	case c.Sent.GreaterThan(o.isOwed.Sub(o.lost)):
		d.refuse("sent", "%s would have been sent %s, and after its seller's failure is owed only %s; the rest is "+
			"another buyer's", c.Party, c.Sent, o.isOwed.Sub(o.lost))
	case d.held[obligationKey{due: c.Due, asset: c.Asset}].IsNegative():
		d.refuse("sent", "the clearing house would have sent more of %s than it has received", c.Asset)
	}
}
