package market

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

// Settings holds what applies to the whole market.
type Settings struct {
	BusinessDate    Date            `json:"business_date"`
	InterestRatePct decimal.Decimal `json:"interest_rate_pct"`
	LRICapitalPct   decimal.Decimal `json:"lri_capital_pct"`
	LMCCapitalPct   decimal.Decimal `json:"lmc_capital_pct"`
	// ExactNormal prices options with the exact normal distribution, not the Circular's polynomial.
	ExactNormal bool `json:"exact_normal,omitzero"`
	// Modes apply to every clearing member that has none of its own.
	Modes Modes `json:"modes,omitzero"`
	// Halted stops every new trade. Annulments still pass.
	Halted bool `json:"halted,omitzero"`
	// WarningPct and CriticalPct are the uses of a limit that raise alerts. See AlertLevels.
	WarningPct  decimal.Decimal `json:"warning_pct,omitzero"`
	CriticalPct decimal.Decimal `json:"critical_pct,omitzero"`
	// ManagementHours are those of allocations, transfers and give-ups, in Bogotá (art. 2.6.1.1).
	ManagementHours Hours `json:"management_hours,omitzero"`
	// PaymentDeadline is the time in Bogotá at which a payment becomes late. See Deadline.
	PaymentDeadline time.Duration `json:"payment_deadline,omitzero"`
	// IgnoreHours is for trials, in which the business date is not the clock's.
	IgnoreHours bool `json:"ignore_hours,omitzero"`
	// RequirePrices refuses a close unless all that is held has had a last price that day.
	RequirePrices bool `json:"require_prices,omitzero"`
	// Figures has those that differ from their default.
	Figures map[Figure]decimal.Decimal `json:"figures,omitzero"`
}

func (s *Settings) columns() []Column {
	columns := slices.Concat([]Column{
		asDate(&s.BusinessDate, Fixed, "business_date | Business date | Fecha de sesión | "+
			"fecha, fecha de negocio, fecha hábil, fecha de operación"),
		asPercent(&s.InterestRatePct, Optional,
			"interest_rate_pct | Interest rate % | Tasa de interés % | tasa de interés"),
		asPercent(&s.LRICapitalPct, KeepsMargins,
			"lri_capital_pct | Share of capital in the LRI % | Porcentaje del patrimonio en el LRI | "+
				"patrimonio lri, capital lri").loosensIf(rises),
		asPercent(&s.LMCCapitalPct, KeepsMargins,
			"lmc_capital_pct | Share of capital in the LMC % | Porcentaje del patrimonio en el LMC | "+
				"patrimonio lmc, capital lmc").loosensIf(rises),
		asYesNo(&s.ExactNormal, Optional,
			"exact_normal | Exact normal distribution | Distribución normal exacta | normal exacta"),
	}, s.Modes.columns(Reject), []Column{
		asYesNo(&s.Halted, ByOfficer|KeepsMargins, haltedNames).loosensIf(turnsNo),
		asAlertLevel(&s.WarningPct, KeepsMargins,
			"warning_pct | Warning level % | Nivel de advertencia % | advertencia").loosensIf(rises).
			orElse(defaultWarningPct.String()),
		asAlertLevel(&s.CriticalPct, KeepsMargins, "critical_pct | Critical level % | Nivel crítico % | crítico").
			loosensIf(rises).orElse(hundred.String()),
		asOpeningTime(&s.ManagementHours.Opens, KeepsMargins,
			"management_opens | Trade management opens | Apertura de la gestión de operaciones | apertura de gestión").
			orElse("00:00").suchAs("08:00"),
		asClosingTime(&s.ManagementHours.Closes, KeepsMargins,
			"management_closes | Trade management closes | Cierre de la gestión de operaciones | cierre de gestión").
			orElse("24:00").suchAs("18:00"),
		asClosingTime(&s.PaymentDeadline, KeepsMargins,
			"payment_deadline | Payment deadline | Hora límite de pago | hora límite de pago").
			orElse(formatTimeOfDay(defaultDeadline)).suchAs("08:00"),
		asYesNo(&s.IgnoreHours, KeepsMargins,
			"ignore_hours | Ignore the hours | Ignorar los horarios | ignorar horarios"),
		asYesNo(&s.RequirePrices, KeepsMargins,
			"require_prices | The close needs today's prices | El cierre exige precios del día | exigir precios"),
	})
	for _, f := range figures {
		columns = append(columns, f.column(s))
	}
	for i := range columns {
		columns[i].Traits |= NeedsValue // a setting may be left out, but not left blank
	}
	return columns
}

// AlertLevels returns WarningPct and CriticalPct, which are 90 (art. 7.1.1 of 2013) and 100 where they are zero.
func (s *Settings) AlertLevels() (warningPct, criticalPct decimal.Decimal) {
	warningPct, criticalPct = s.WarningPct, s.CriticalPct
	if warningPct.IsZero() {
		warningPct = defaultWarningPct
	}
	if criticalPct.IsZero() {
		criticalPct = hundred
	}
	return warningPct, criticalPct
}

// Deadline returns when a payment that is due on a day becomes late: by default at 08:00 (art. 8.1 of 2013).
func (s *Settings) Deadline(due Date) time.Time {
	return inBogota(due, cmp.Or(s.PaymentDeadline, defaultDeadline))
}

// IsPast reports whether a deadline on a day has passed: by the clock or, where that is ignored, once the day has
// closed.
func (s *Settings) IsPast(day Date, deadline, now time.Time) bool {
	return day < s.BusinessDate || !s.IgnoreHours && now.After(deadline)
}

func inBogota(d Date, sinceMidnight time.Duration) time.Time {
	zone, _ := loadZone(defaultZone) // it is built in
	year, month, day := d.Time().Date()
	return time.Date(year, month, day, 0, 0, 0, 0, zone).Add(sinceMidnight)
}

const defaultDeadline = 8 * time.Hour

var defaultWarningPct = decimal.NewFromInt(90)

var settingNames = settingsSheet.Columns

// settingsLayout is the settings as their file and the API have them: a row for each, with its name and its value.
var settingsLayout = func() Layout {
	l := newLayout(TableSettings, settingsSheet.File.Aliases, mustExist, []Column{
		asText(new(string), Key|Required, "name | Setting | Parámetro | nombre, parámetro"),
		asText(new(string), Required, "value | Value | Valor | valor"),
	})
	l.Described = settingsSheet.Described
	l.File.Settings = settingsSheet.File.Columns
	return l
}()
