package market

import "github.com/shopspring/decimal"

// Delivery sets the LOLE of one underlying, which limits how much of it a clearing member may be due to deliver (art.
// 2.7.2.9).
type Delivery struct {
	Underlying         Symbol          `json:"underlying"`
	AverageDailyVolume decimal.Decimal `json:"average_daily_volume"`
	LOLEPct            decimal.Decimal `json:"lole_pct"`
	WindowDays         int             `json:"window_days"`
}

func (d *Delivery) columns() []Column {
	return []Column{
		asText(&d.Underlying, RequiredKey, underlyingNames),
		asNonNegativeSize(&d.AverageDailyVolume, Required,
			"average_daily_volume | Average daily volume | Volumen promedio diario | "+
				"volumen promedio diario, volumen diario promedio, volumen medio diario").loosensIf(rises),
		asPercentUpTo100(&d.LOLEPct, Required, "lole_pct | LOLE % | LOLE % | lole").loosensIf(rises),
		asInt(&d.WindowDays, Required,
			"window_days | Window, days | Ventana, días | días de ventana, ventana, ventana en días").loosensIf(falls),
	}
}

// GOLE is the amount of an underlying that a clearing member has posted to widen its LOLE.
type GOLE struct {
	Member     MemberID `json:"member"`
	Underlying Symbol   `json:"underlying"`
	Units      Quantity `json:"units"`
}

func (g *GOLE) columns() []Column {
	return []Column{
		asText(&g.Member, RequiredKey|ByOfficer|KeepsMargins, memberNames).loosensIf(never).
			refersTo(TableMembers, "member"),
		asText(&g.Underlying, RequiredKey|ByOfficer|KeepsMargins, underlyingNames).loosensIf(never).
			refersTo(TableDelivery, "underlying"),
		asQuantity(&g.Units, Required|Amount|ByOfficer|KeepsMargins, unitsNames).loosensIf(rises),
	}
}
