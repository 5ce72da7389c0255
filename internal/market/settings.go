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
	// WarningPct and CriticalPct are the percentages of a limit whose use raises an alert. See AlertLevels.
	WarningPct  decimal.Decimal `json:"warning_pct,omitzero"`
	CriticalPct decimal.Decimal `json:"critical_pct,omitzero"`
	// ManagementHours are the hours, in Bogotá, during which allocations, transfers and give-ups are accepted (art.
	// 2.6.1.1).
	ManagementHours Hours `json:"management_hours,omitzero"`
	// PaymentDeadline is the time in Bogotá at which a payment becomes late. See Deadline.
	PaymentDeadline time.Duration `json:"payment_deadline,omitzero"`
	// IgnoreHours turns off every check against the clock. It is for tests and rehearsals, whose business date is not
	// today.
	IgnoreHours bool `json:"ignore_hours,omitzero"`
	// RequirePrices refuses a close unless every contract that is held has had a last price that day.
	RequirePrices bool `json:"require_prices,omitzero"`
	// Figures has the figures that differ from their defaults.
	Figures map[Figure]decimal.Decimal `json:"figures,omitzero"`
}

func (s *Settings) columns() []Column {
	columns := slices.Concat([]Column{
		asDate(&s.BusinessDate, Fixed, "business_date | Business date | Fecha de sesión | "+
			"fecha, fecha de negocio, fecha hábil, fecha de operación"),
		asInterestRate(&s.InterestRatePct, Optional,
			"interest_rate_pct | Interest rate % | Tasa de interés % | tasa de interés"),
		asPercentUpTo100(&s.LRICapitalPct, KeepsMargins,
			"lri_capital_pct | Share of capital in the LRI % | Porcentaje del patrimonio en el LRI | "+
				"patrimonio lri, capital lri").loosensIf(rises),
		asPercentUpTo100(&s.LMCCapitalPct, KeepsMargins,
			"lmc_capital_pct | Share of capital in the LMC % | Porcentaje del patrimonio en el LMC | "+
				"patrimonio lmc, capital lmc").loosensIf(rises),
		asYesNo(&s.ExactNormal, Optional,
			"exact_normal | Exact normal distribution | Distribución normal exacta | normal exacta"),
	}, s.Modes.columns(Reject), []Column{
		asYesNo(&s.Halted, ByOfficer|KeepsMargins, haltedNames).loosensIf(turnsNo),
		asAlertLevel(&s.WarningPct, KeepsMargins,
			"warning_pct | Warning level % | Nivel de advertencia % | advertencia").loosensIf(rises).
			withDefault(defaultWarningPct.String()),
		asAlertLevel(&s.CriticalPct, KeepsMargins, "critical_pct | Critical level % | Nivel crítico % | crítico").
			loosensIf(rises).withDefault(hundred.String()),
		asOpeningTime(&s.ManagementHours.Opens, KeepsMargins,
			"management_opens | Trade management opens | Apertura de la gestión de operaciones | apertura de gestión").
			withDefault("00:00").withExample("08:00"),
		asClosingTime(&s.ManagementHours.Closes, KeepsMargins,
			"management_closes | Trade management closes | Cierre de la gestión de operaciones | cierre de gestión").
			withDefault("24:00").withExample("18:00"),
		asClosingTime(&s.PaymentDeadline, KeepsMargins,
			"payment_deadline | Payment deadline | Hora límite de pago | hora límite de pago").
			withDefault(formatTimeOfDay(defaultDeadline)).withExample("08:00"),
		asYesNo(&s.IgnoreHours, KeepsMargins,
			"ignore_hours | Ignore the hours | Ignorar los horarios | ignorar horarios"),
		asYesNo(&s.RequirePrices, KeepsMargins,
			"require_prices | The close needs today's prices | El cierre exige precios del día | exigir precios"),
	})
	for _, f := range figures {
		columns = append(columns, f.column(s))
	}
	for i := range columns {
		columns[i].Traits |= NeedsValue // A setting may be left out, but not left blank.
	}
	return columns
}

// AlertLevels returns WarningPct and CriticalPct. Where they are zero, it returns 90 (art. 7.1.1 of 2013) and 100.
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

// IsPast reports whether a deadline on a day has passed. It has once that day is closed and, unless IgnoreHours is set,
// once now is later.
func (s *Settings) IsPast(day Date, deadline, now time.Time) bool {
	return day < s.BusinessDate || !s.IgnoreHours && now.After(deadline)
}

func inBogota(d Date, sinceMidnight time.Duration) time.Time {
	zone, _ := loadZone(defaultZone) // The zone is compiled in, so this cannot fail.
	year, month, day := d.Time().Date()
	return time.Date(year, month, day, 0, 0, 0, 0, zone).Add(sinceMidnight)
}

const defaultDeadline = 8 * time.Hour

var defaultWarningPct = decimal.NewFromInt(90)

var settingNames = settingsTable.Columns

// settingsLayout describes the settings as their file and the API have them: a row for each, with its name and its
// value.
var settingsLayout = func() Layout {
	l := newLayout(TableSettings, settingsTable.File.Aliases, mustExist, []Column{
		asText(new(string), RequiredKey, "name | Setting | Parámetro | nombre, parámetro"),
		asText(new(string), Required, "value | Value | Valor | valor"),
	})
	l.Described = settingsTable.Described
	l.File.Settings = settingsTable.File.Columns
	return l
}()
