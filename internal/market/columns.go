package market

import (
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file maps the main tables' columns to fields. What the values may be is in validate.go.

func columns(required, optional string) table.Spec {
	return table.Spec{Required: strings.Fields(required), Optional: strings.Fields(optional)}
}

func readSetting(r *table.Row, name, column string, s *Settings) {
	switch name {
	case "business_date":
		s.BusinessDate = table.Must(r, column, ParseDate)
	case "interest_rate_pct":
		s.InterestRatePct = table.Must(r, column, parseDecimal)
	case "lri_capital_pct":
		s.LRICapitalPct = table.Must(r, column, parseDecimal)
	case "lmc_capital_pct":
		s.LMCCapitalPct = table.Must(r, column, parseDecimal)
	case "exact_normal":
		s.ExactNormal = table.Must(r, column, parseYesNo)
	case "lri_mode":
		s.Modes[LRI.Index()] = table.Must(r, column, parseWord[Mode])
	case "lmc_mode":
		s.Modes[LMC.Index()] = table.Must(r, column, parseWord[Mode])
	case "lole_mode":
		s.Modes[LOLE.Index()] = table.Must(r, column, parseWord[Mode])
	case "halted":
		s.Halted = table.Must(r, column, parseYesNo)
	case "warning_pct":
		s.WarningPct = table.Must(r, column, parseLevel)
	case "critical_pct":
		s.CriticalPct = table.Must(r, column, parseLevel)
	case "management_opens":
		s.ManagementHours.Opens = table.Must(r, column, parseTimeOfDay)
	case "management_closes":
		s.ManagementHours.Closes = table.Must(r, column, aboveZero(parseTimeOfDay))
	case "payment_deadline":
		s.PaymentDeadline = table.Must(r, column, aboveZero(parseTimeOfDay))
	case "ignore_hours":
		s.IgnoreHours = table.Must(r, column, parseYesNo)
	case "require_prices":
		s.RequirePrices = table.Must(r, column, parseYesNo)
	default:
		figureOf(Figure(name)).read(r, column, s)
	}
}

var groupsTable = columns(`group segment underlying reference scenarios fluctuation_pct
	call_fluctuation_pct volatility_shift_pct spread_factor spread_minimum spread_credit_pct decimals`,
	"equity family bucket_by up_to bucket stress_pct stress_volatility_down_pct stress_volatility_up_pct trm")

func readGroup(r *table.Row) Group {
	parameter := table.Must[decimal.Decimal]
	if r.Text("bucket") != "" {
		parameter = table.May // they are the bucket's
	}
	return Group{
		ID:                 table.Must(r, "group", parseText[GroupID]),
		Segment:            table.Must(r, "segment", parseWord[Segment]),
		Underlying:         table.May(r, "underlying", parseText[Symbol]),
		Reference:          table.May(r, "reference", parseWord[Reference]),
		Scenarios:          table.May(r, "scenarios", parseInt),
		FluctuationPct:     parameter(r, "fluctuation_pct", parseDecimal),
		CallFluctuationPct: parameter(r, "call_fluctuation_pct", parseDecimal),
		VolatilityShiftPct: table.May(r, "volatility_shift_pct", parseDecimal),
		SpreadFactor:       table.May(r, "spread_factor", parseDecimal),
		SpreadMinimum:      table.May(r, "spread_minimum", parseDecimal),
		SpreadCreditPct:    table.May(r, "spread_credit_pct", parseDecimal),
		Decimals:           table.May(r, "decimals", parseInt),
		Equity:             table.May(r, "equity", parseYesNo),
		Family:             r.Text("family"),
		Measure:            table.May(r, "bucket_by", parseWord[Measure]),
		UpTo:               table.May(r, "up_to", parseDecimal),
		Bucket:             table.May(r, "bucket", parseText[GroupID]),

		StressPct:               table.May(r, "stress_pct", parseDecimal),
		StressVolatilityDownPct: table.May(r, "stress_volatility_down_pct", parseDecimal),
		StressVolatilityUpPct:   table.May(r, "stress_volatility_up_pct", parseDecimal),
		TRM:                     table.May(r, "trm", parseYesNo),
	}
}

var offsetsTable = columns("priority group_a group_b delta_a delta_b credit_pct", "")

func readOffset(r *table.Row) Offset {
	return Offset{
		Priority:  table.Must(r, "priority", parseInt),
		GroupA:    table.Must(r, "group_a", parseText[GroupID]),
		GroupB:    table.Must(r, "group_b", parseText[GroupID]),
		DeltaA:    table.Must(r, "delta_a", parseDecimal),
		DeltaB:    table.Must(r, "delta_b", parseDecimal),
		CreditPct: table.Must(r, "credit_pct", parseDecimal),
	}
}

var contractsTable = columns("symbol kind group multiplier expiry strike settlement delivery_units tick max_quantity",
	"last_trading_day suspended price_band_pct max_term_days otc opens closes time_zone closes_time_zone index "+
		"start security_id")

func readContract(r *table.Row) Contract { return readTerms(r, "symbol") }

// readTerms reads a contract or a product, which lacks some of these columns.
func readTerms(r *table.Row, key string) Contract {
	return Contract{
		Symbol:         table.Must(r, key, parseText[Symbol]),
		Index:          table.May(r, "index", parseText[Symbol]),
		Start:          table.May(r, "start", ParseDate),
		SecurityID:     table.May(r, "security_id", parseText[SecurityID]),
		Kind:           table.Must(r, "kind", parseWord[Kind]),
		Group:          table.Must(r, "group", parseText[GroupID]),
		Multiplier:     table.Must(r, "multiplier", table.Unambiguous(parseDecimal)),
		Expiry:         table.May(r, "expiry", ParseDate),
		Strike:         table.May(r, "strike", parsePrice),
		Settlement:     table.Must(r, "settlement", parseWord[Settlement]),
		DeliveryUnits:  table.May(r, "delivery_units", parseQuantity),
		Tick:           table.May(r, "tick", aboveZero(parsePrice)),
		MaxQuantity:    table.May(r, "max_quantity", aboveZero(parseQuantity)),
		LastTradingDay: table.May(r, "last_trading_day", ParseDate),
		Suspended:      table.May(r, "suspended", parseYesNo),
		PriceBandPct:   table.May(r, "price_band_pct", parseDecimal),
		MaxTermDays:    table.May(r, "max_term_days", aboveZero(parseInt)),
		OTC:            table.May(r, "otc", parseYesNo),
		Hours: Hours{
			Opens:      table.May(r, "opens", parseTimeOfDay),
			Closes:     table.May(r, "closes", aboveZero(parseTimeOfDay)),
			Zone:       r.Text("time_zone"),
			ClosesZone: r.Text("closes_time_zone"),
		},
	}
}

var pricesTable = columns("symbol expiry close last volatility_pct dividends", "")

func readQuote(r *table.Row) Quote {
	return Quote{
		Symbol:        table.Must(r, "symbol", parseText[Symbol]),
		Expiry:        table.May(r, "expiry", ParseDate),
		Close:         table.Maybe(r, "close", parsePrice),
		Last:          table.Maybe(r, "last", parsePrice),
		VolatilityPct: table.Maybe(r, "volatility_pct", parseDecimal),
		Dividends:     table.Maybe(r, "dividends", parsePrice),
	}
}

var membersTable = columns("member kind clearing_member status capital individual_margin extra_lri extra_lmc "+
	"standby_ordered standby_issued",
	"lri_mode lmc_mode lole_mode payment_agent segments sovereign short_since")

func readMember(r *table.Row) Member {
	return Member{
		ID:               table.Must(r, "member", parseText[MemberID]),
		Kind:             table.Must(r, "kind", parseWord[MemberKind]),
		ClearingMember:   table.May(r, "clearing_member", parseText[MemberID]),
		Status:           table.Must(r, "status", parseWord[Status]),
		Capital:          table.May(r, "capital", parseMoney),
		IndividualMargin: table.May(r, "individual_margin", parseMoney),
		ExtraLRI:         table.May(r, "extra_lri", parseMoney),
		ExtraLMC:         table.May(r, "extra_lmc", parseMoney),
		StandbyOrdered:   table.May(r, "standby_ordered", parseMoney),
		StandbyIssued:    table.May(r, "standby_issued", parseMoney),
		PaymentAgent:     table.May(r, "payment_agent", parseText[AgentID]),
		Segments:         table.May(r, "segments", parseWords[Segment]),
		Sovereign:        table.May(r, "sovereign", parseYesNo),
		ShortSince:       table.May(r, "short_since", ParseDate),
		Modes: Modes{
			table.May(r, "lri_mode", parseWord[Mode]),
			table.May(r, "lmc_mode", parseWord[Mode]),
			table.May(r, "lole_mode", parseWord[Mode]),
		},
	}
}

var accountsTable = columns("account member kind collateral otc", "equity_only payment_agent")

func readAccount(r *table.Row) Account {
	return Account{
		ID:           table.Must(r, "account", parseText[AccountID]),
		Member:       table.Must(r, "member", parseText[MemberID]),
		Kind:         table.Must(r, "kind", parseWord[AccountKind]),
		Collateral:   table.May(r, "collateral", parseMoney),
		OTC:          table.May(r, "otc", parseYesNo),
		EquityOnly:   table.May(r, "equity_only", parseYesNo),
		PaymentAgent: table.May(r, "payment_agent", parseText[AgentID]),
	}
}

var positionsTable = columns("account symbol expiry quantity price trade_date", "strike")

func readPosition(r *table.Row) Position {
	return Position{
		Account:   table.Must(r, "account", parseText[AccountID]),
		Symbol:    table.Must(r, "symbol", parseText[Symbol]),
		Expiry:    table.May(r, "expiry", ParseDate),
		Strike:    table.May(r, "strike", parsePrice),
		Quantity:  table.Must(r, "quantity", parseQuantity),
		Price:     table.May(r, "price", parsePrice),
		TradeDate: table.May(r, "trade_date", ParseDate),
	}
}

var deliveryTable = columns("underlying average_daily_volume lole_pct window_days", "")

func readDelivery(r *table.Row) Delivery {
	return Delivery{
		Underlying:         table.Must(r, "underlying", parseText[Symbol]),
		AverageDailyVolume: table.Must(r, "average_daily_volume", table.Unambiguous(parseDecimal)),
		LOLEPct:            table.Must(r, "lole_pct", parseDecimal),
		WindowDays:         table.Must(r, "window_days", parseInt),
	}
}

var goleTable = columns("member underlying units", "")

func readGOLE(r *table.Row) GOLE {
	return GOLE{
		Member:     table.Must(r, "member", parseText[MemberID]),
		Underlying: table.Must(r, "underlying", parseText[Symbol]),
		Units:      table.Must(r, "units", parseQuantity),
	}
}

var venuesTable = columns("venue kinds", "halted fix_version")

func readVenue(r *table.Row) Venue {
	return Venue{
		ID:         table.Must(r, "venue", parseText[VenueID]),
		Kinds:      table.May(r, "kinds", parseWords[Kind]),
		Halted:     table.May(r, "halted", parseYesNo),
		FIXVersion: table.May(r, "fix_version", parseFIXVersion),
	}
}

var productsTable = columns("product kind group multiplier settlement",
	`delivery_units tick max_quantity price_band_pct otc
	opens closes time_zone closes_time_zone quarterly serial anchor rolls_back last_trading_offset expiry_offset strike_step strikes index tenors start_offset`)

func readProduct(r *table.Row) Product {
	return Product{
		Contract:          readTerms(r, "product"),
		Quarterly:         table.May(r, "quarterly", parseInt),
		Serial:            table.May(r, "serial", parseInt),
		Anchor:            table.May(r, "anchor", parseWord[Anchor]),
		RollsBack:         table.May(r, "rolls_back", parseYesNo),
		LastTradingOffset: table.May(r, "last_trading_offset", parseInt),
		ExpiryOffset:      table.May(r, "expiry_offset", parseInt),
		StrikeStep:        table.May(r, "strike_step", parsePrice),
		Strikes:           table.May(r, "strikes", parseInt),
		Tenors:            table.May(r, "tenors", parseInts),
		StartOffset:       table.May(r, "start_offset", parseInt),
	}
}

var securitiesTable = columns("security kind haircut_pct", "daily_traded_value coupon_pct maturity")

func readSecurity(r *table.Row) Security {
	return Security{
		Symbol:           table.Must(r, "security", parseText[Symbol]),
		Kind:             table.Must(r, "kind", parseWord[SecurityKind]),
		HaircutPct:       table.Must(r, "haircut_pct", parseDecimal),
		DailyTradedValue: table.May(r, "daily_traded_value", parseMoney),
		CouponPct:        table.May(r, "coupon_pct", parseDecimal),
		Maturity:         table.May(r, "maturity", ParseDate),
	}
}

var collateralTable = columns("account security units", "")

func readPledge(r *table.Row) Pledge {
	return Pledge{
		table.Must(r, "account", parseText[AccountID]), table.Must(r, "security", parseText[Symbol]),
		table.Must(r, "units", parseQuantity),
	}
}

var closuresTable = columns("date", "reason")

func readClosure(r *table.Row) Closure {
	return Closure{table.Must(r, "date", ParseDate), r.Text("reason")}
}

var fixingsTable = columns("index date rate_pct", "")

func readFixing(r *table.Row) Fixing {
	return Fixing{
		table.Must(r, "index", parseText[Symbol]), table.Must(r, "date", ParseDate),
		table.Must(r, "rate_pct", parseDecimal),
	}
}

var eventsTable = columns("underlying date factor", "position_factor")

func readEvent(r *table.Row) CorporateEvent {
	return CorporateEvent{
		Underlying:     table.Must(r, "underlying", parseText[Symbol]),
		Date:           table.Must(r, "date", ParseDate),
		Factor:         table.Must(r, "factor", table.Unambiguous(parseDecimal)),
		PositionFactor: table.May(r, "position_factor", aboveZero(parseQuantity)),
	}
}

var paymentsTable = columns("payment member due amount", "paid payment_agent paid_late")

func readPayment(r *table.Row) Payment {
	return Payment{
		ID:       table.Must(r, "payment", parseText[PaymentID]),
		Member:   table.Must(r, "member", parseText[MemberID]),
		Due:      table.Must(r, "due", ParseDate),
		Amount:   table.Must(r, "amount", parseMoney),
		Paid:     table.May(r, "paid", parseMoney),
		Agent:    table.May(r, "payment_agent", parseText[AgentID]),
		PaidLate: table.May(r, "paid_late", parseMoney),
	}
}
