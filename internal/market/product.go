package market

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Option is the kind of a product that lists both calls and puts. No contract has it, so it is untyped, and a
// switch on a Kind need not name it.
const Option = "option"

var productKinds = newChoices("productKind", Future, Option)

// Product is a rule by which the close lists new contracts as the days go by (art. 2.7.2).
type Product struct {
	// Contract has the terms that every listing gets. Its Symbol is the product's code, and it has no dates and no
	// strike.
	Contract

	// Quarterly is how many of the nearest months of the March cycle are listed, and Serial how many of the other
	// months.
	Quarterly int `json:"quarterly,omitzero"`
	Serial    int `json:"serial,omitzero"`
	// Anchor is the day of the month from which the last trading day and the expiry are counted, each by its offset in
	// business days. If the anchor is not a business day, the next one is used or, with RollsBack, the previous one.
	Anchor            Anchor `json:"anchor,omitzero"`
	RollsBack         bool   `json:"rolls_back,omitzero"`
	LastTradingOffset int    `json:"last_trading_offset,omitzero"`
	ExpiryOffset      int    `json:"expiry_offset,omitzero"`

	// An option lists the strike nearest to the underlying's price, and Strikes more on each side of it, StrikeStep
	// apart.
	StrikeStep Price `json:"strike_step,omitzero"`
	Strikes    int   `json:"strikes,omitzero"`

	// A product with an Index lists a swap each day for each of its Tenors, which are in months. The swap starts
	// StartOffset business days later.
	Tenors      []int `json:"tenors,omitzero"`
	StartOffset int   `json:"start_offset,omitzero"`
}

func (p *Product) columns() []Column {
	return slices.Concat([]Column{
		asID(&p.Symbol, RequiredKey|KeepsMargins, "product | Product | Producto | producto"),
		asChoice(&p.Kind, productKinds, Required|KeepsMargins, kindNames),
		asText(&p.Group, Required|KeepsMargins, groupNames).refersTo(TableGroups, "group"),
		asMultiplier(&p.Multiplier, Required|KeepsMargins, multiplierNames),
		asChoice(&p.Settlement, settlements, Required|KeepsMargins, settlementNames),
		asQuantityOrBlank(&p.DeliveryUnits, KeepsMargins, deliveryUnitsNames),
		asTick(&p.Tick, KeepsMargins, tickNames),
		asQuantityFilter(&p.MaxQuantity, KeepsMargins, maxQuantityNames),
		asPercentOrBlank(&p.PriceBandPct, KeepsMargins, priceBandPctNames),
		asYesNo(&p.OTC, KeepsMargins, otcNames),
	}, p.Hours.columns(), []Column{
		asIntOrBlank(&p.Quarterly, KeepsMargins,
			"quarterly | Quarterly expiries | Vencimientos trimestrales | trimestrales"),
		asIntOrBlank(&p.Serial, KeepsMargins,
			"serial | Other monthly expiries | Otros vencimientos mensuales | mensuales"),
		asAnchor(&p.Anchor, KeepsMargins, "anchor | Anchor day | Día de referencia | ancla").
			withExample("2 wednesday, 5, last"),
		asYesNo(&p.RollsBack, KeepsMargins, "rolls_back | Rolls back | Pasa al hábil anterior | retrocede"),
		asIntOrBlank(&p.LastTradingOffset, KeepsMargins,
			"last_trading_offset | Days to last trading | Días a última negociación | desfase de negociación"),
		asIntOrBlank(&p.ExpiryOffset, KeepsMargins,
			"expiry_offset | Days to expiry | Días al vencimiento | desfase de vencimiento"),
		asPriceOrBlank(&p.StrikeStep, KeepsMargins,
			"strike_step | Strike step | Intervalo de ejercicio | paso de strike"),
		asIntOrBlank(&p.Strikes, KeepsMargins, "strikes | Strikes a side | Ejercicios por lado | número de strikes"),
		asText(&p.Index, KeepsMargins, indexNames),
		asTenors(&p.Tenors, KeepsMargins, "tenors | Tenors, months | Plazos, meses | plazos").withExample("1 3 6"),
		asIntOrBlank(&p.StartOffset, KeepsMargins,
			"start_offset | Days to the start | Días hasta el inicio | desfase de inicio"),
	})
}

// Anchor is a day of any month: "2 wednesday" is the second Wednesday, "5" the fifth day, and "last" the last.
type Anchor string

var weekdayNames = strings.Fields("sunday monday tuesday wednesday thursday friday saturday")

// In returns the anchor's day in a month, whether or not it is a business day.
func (a Anchor) In(year int, month time.Month) (Date, error) {
	first := DateOf(time.Date(year, month, 1, 0, 0, 0, 0, time.UTC))
	number, dayName, _ := strings.Cut(string(a), " ")
	n, _ := strconv.Atoi(number)
	weekday := slices.Index(weekdayNames, dayName)
	switch {
	case a == "last":
		return first.AddMonths(1) - 1, nil
	case dayName == "" && n >= 1 && n <= 28:
		return first + Date(n-1), nil
	case weekday >= 0 && n >= 1 && n <= 4:
		return first.nextOrSame(time.Weekday(weekday)) + Date(7*(n-1)), nil
	}
	return 0, fmt.Errorf(`%.40q is not a day of the month such as "2 wednesday", "5" or "last"`, a)
}
