package market_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// These tests load the small market validFiles of fixture_test.go, as it is and with one fault at a time.

// mustLoad loads a folder that must be valid, and must give exactly the listed warnings.
func mustLoad(t *testing.T, folder fstest.MapFS, wantWarnings ...string) *market.Market {
	t.Helper()
	m, warnings, err := market.Load(folder)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(warnings, wantWarnings) {
		t.Errorf("got the warnings %q, want %q", warnings, wantWarnings)
	}
	return m
}

// expectSame compares two values as JSON, which follows pointers and writes equal decimals alike.
func expectSame(t *testing.T, got, want any) {
	t.Helper()
	gotText, gotErr := json.Marshal(got)
	wantText, wantErr := json.Marshal(want)
	if gotErr != nil || wantErr != nil || string(gotText) != string(wantText) {
		t.Errorf("\n got %s (%v)\nwant %s (%v)", gotText, gotErr, wantText, wantErr)
	}
}

func TestLoadReadsEveryColumn(t *testing.T) {
	m := mustLoad(t, validFolder())
	number := decimal.RequireFromString
	const unit = market.PriceUnit
	expectSame(t, m.Settings, market.Settings{
		BusinessDate:    date(t, "2019-01-16"),
		InterestRatePct: number("4.25"),
		LRICapitalPct:   number("2"),
		LMCCapitalPct:   number("8"), // the default
		ExactNormal:     true,
		Modes:           market.Modes{"", market.Alert, ""},
	})
	expectSame(t, m.Groups[0], market.Group{
		ID: "USD", Segment: market.Derivatives, Underlying: "TRM", Reference: market.ByFront, Scenarios: 11,
		FluctuationPct: number("5.3"), CallFluctuationPct: number("3.97"), VolatilityShiftPct: number("36"),
		SpreadFactor: number("1.2"), SpreadMinimum: number("18"), Decimals: 2,
	})
	expectSame(t, m.Groups[2].SpreadCreditPct, number("75"))
	expectSame(t, m.Offsets, []market.Offset{
		{
			Priority: 1, GroupA: "USD", GroupB: "ECO",
			DeltaA: number("100"), DeltaB: number("41"), CreditPct: number("70"),
		},
	})
	expectSame(t, m.Contracts[0], market.Contract{
		Symbol: "ECOH", Kind: market.Future, Group: "ECO", Multiplier: number("1000"), Expiry: date(t, "2019-03-15"),
		Settlement: market.Daily, DeliveryUnits: 1000, Tick: unit / 2, MaxQuantity: 5000,
		LastTradingDay: date(t, "2019-03-14"), PriceBandPct: number("10"), OTC: true, SecurityID: "COB01PA00012",
		Hours: market.Hours{
			Opens: 8*time.Hour + 30*time.Minute, Closes: 16 * time.Hour,
			Zone: "America/Bogota", ClosesZone: "America/New_York",
		},
	})
	expectSame(t, []any{m.Contracts[1].Strike, m.Contracts[3].Suspended, m.Contracts[3].MaxTermDays},
		[]any{3150 * unit, true, 365})
	expectSame(t, []market.Quote{m.Quotes[0], m.Quotes[3], m.Quotes[4]}, []market.Quote{
		{Symbol: "TRM", Close: new(313766 * unit / 100), Last: new(3140 * unit)},
		{Symbol: "CALL", Close: new(55 * unit), VolatilityPct: new(number("12.5")), Dividends: new(market.Price)},
		{Symbol: "NDF", Expiry: date(t, "2019-04-16"), Close: new(3157 * unit)},
	})
	expectSame(t, m.Members, []market.Member{
		{
			ID: "M1", Kind: market.General, Status: market.Active, Capital: 1000_50, IndividualMargin: 1_00,
			ExtraLRI: 2_00, ExtraLMC: 3_00, StandbyOrdered: 4_00, StandbyIssued: 5_00,
			Modes: market.Modes{market.Alert, market.Reject, ""},
		},
		{ID: "N1", Kind: market.NonClearing, ClearingMember: "M1", Status: market.Suspended},
	})
	expectSame(t, m.Accounts[0], market.Account{
		ID: "A", Member: "M1", Kind: market.OwnAccount, Collateral: 100_25, OTC: true,
	})
	expectSame(t, m.Positions[2], market.Position{
		Account: "B", Symbol: "REPO", Expiry: date(t, "2019-02-01"), Quantity: -500, Price: 29405 * unit / 10,
		TradeDate: date(t, "2019-01-15"),
	})
	expectSame(t, m.Delivery, []market.Delivery{
		{Underlying: "ECOPETROL", AverageDailyVolume: number("8000000"), LOLEPct: number("30"), WindowDays: 21},
	})
	expectSame(t, m.GOLE, []market.GOLE{{Member: "M1", Underlying: "ECOPETROL", Units: 1000}})
	expectSame(t, m.Venues[0], market.Venue{ID: "BVC", Kinds: []market.Kind{market.Future, market.Call, market.Put}})
	expectSame(t, m.Venues[1].FIXVersion, market.FIX50SP2)
}

func TestLoadAcceptsWhatSpreadsheetsWrite(t *testing.T) {
	want := mustLoad(t, validFolder())
	for name, rewrite := range map[string]func(string) string{
		"BOM and CRLF":    func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
		"spaces":          strings.NewReplacer(",", " , ").Replace,
		"blank rows":      strings.NewReplacer("\n", "\n\n,,\n").Replace,
		"trailing commas": strings.NewReplacer("\n", ",,\n").Replace,
		"capitals": strings.NewReplacer(
			"kind", "Kind", "future", "FUTURE", "yes", "Yes", "business_date", "Business_Date",
		).Replace,
		"no final newline": strings.TrimSpace,
	} {
		t.Run(name, func(t *testing.T) { expectSame(t, mustLoad(t, folderOf(rewrite)), want) })
	}
}

func TestLoadWarnsOfAnUnknownColumn(t *testing.T) {
	folder := validFolder()
	setCell(t, folder["contracts.csv"], 1, "price_band_pct", "price_band")
	m := mustLoad(t, folder,
		`contracts.csv, row 1: unknown column "price_band" is ignored; the nearest known name is "price_band_pct"`)
	expectSame(t, m.Contracts[0].PriceBandPct, decimal.Zero)
}

// A missing file is an error, unless its table is optional. An optional table is then read as empty.
func TestLoadWithAFileMissing(t *testing.T) {
	for name := range validFiles {
		t.Run(name, func(t *testing.T) {
			folder := validFolder()
			delete(folder, name)
			if !slices.Contains([]string{"offsets.csv", "positions.csv", "delivery.csv", "gole.csv"}, name) {
				expectRefusal(t, folder, name, "is missing from the market folder")
				return
			}
			headerOnly := validFolder()
			header, _, _ := strings.Cut(validFiles[name], "\n")
			headerOnly[name].Data = []byte(header)
			expectSame(t, mustLoad(t, folder), mustLoad(t, headerOnly))
		})
	}
}

// expectRefusal checks that a folder does not load, and that the error's first line names the place and the cause.
func expectRefusal(t *testing.T, folder fstest.MapFS, place, cause string) {
	t.Helper()
	m, _, err := market.Load(folder)
	if m != nil || err == nil {
		t.Fatalf("the folder was loaded; want %s: %s", place, cause)
	}
	first, _, _ := strings.Cut(err.Error(), "\n")
	if !strings.HasPrefix(first, place+": ") || !strings.Contains(first, cause) {
		t.Errorf("got %q, want %s: %s", err, place, cause)
	}
}

func TestLoadRefusesABadCell(t *testing.T) {
	type cell struct {
		row                  int
		column, value, cause string
	}
	for file, cells := range map[string][]cell{
		"settings.csv": {
			{2, "value", "03/04/2019", "settle it with the setting date_order"},
			{2, "value", "16/01/19", "four digits"},
			{3, "value", "101", "from -100 to 100"},
			{4, "value", "-1", "from 0 to 100"},
			{4, "name", "lri_pct", "not one of business_date"},
			{4, "name", "business_date", "already set in row 2"},
			{5, "value", "warn", "not one of reject, alert"},
			{6, "value", "maybe", "neither yes nor no"},
		},
		"groups.csv": {
			{3, "group", "USD", "USD is already in row 2"},
			{2, "segment", "swaps", "not one of derivatives, fixed_income, equity"},
			{3, "underlying", "", "the group's reference is its underlying"},
			{2, "reference", "", "not one of underlying, front"},
			{2, "scenarios", "5", "must be 3 or 11"},
			{2, "scenarios", "4294967299", "too large"},
			{2, "fluctuation_pct", "", "is blank"},
			{2, "fluctuation_pct", "0", "must be above zero"},
			{2, "spread_factor", "120%", "spread_factor is not in percent"},
			{2, "fluctuation_pct", `"5,3"`, "does not have a decimal point like the rest"},
			{2, "fluctuation_pct", "1e999999999", "not a plain number"},
			{2, "call_fluctuation_pct", "100", "below 100"},
			{2, "volatility_shift_pct", "-1", "at least 0"},
			{2, "spread_factor", "-1", "must not be negative"},
			{2, "spread_minimum", "1234567890123456", "too many digits"},
			{4, "spread_credit_pct", "101", "from 0 to 100"},
			{2, "decimals", "13", "from 0 to 12"},
		},
		"offsets.csv": {
			{2, "priority", "1.5", "not a whole number"},
			{2, "group_a", "EUR", `"EUR" is not in groups.csv`},
			{2, "group_b", "USD", "must differ"},
			{2, "group_b", "RV", "same segment"},
			{2, "delta_a", "0", "above zero"},
			{2, "credit_pct", "170", "from 0 to 100"},
		},
		"contracts.csv": {
			{3, "symbol", "ECOH", "already in row 2"},
			{2, "symbol", strings.Repeat("X", 65), "1 to 64 bytes"},
			{2, "symbol", "EC\x01OH", "no control characters"},
			{2, "kind", "swap", "not one of future, call, put, forward, repo"},
			{2, "group", "EUR", "not in groups.csv"},
			{2, "group", "RV", "repos belong in"},
			{5, "group", "USD", "repos belong in"},
			{2, "multiplier", "0", "above zero"},
			{2, "multiplier", "50.000", "settle it with the setting decimal_mark"},
			{2, "expiry", "", "a future or an option needs one"},
			{2, "expiry", "2019-02-30", "not a date"},
			{4, "expiry", "2019-03-15", "must be blank"},
			{2, "strike", "3000", "only an option has one"},
			{3, "strike", "", "above zero for an option"},
			{3, "settlement", "daily", "must be expiry"},
			{5, "delivery_units", "1", "repos do not count"},
			{2, "tick", "0", "or blank for none"},
			{2, "max_quantity", "0", "or blank for none"},
			{2, "last_trading_day", "2019-03-16", "after the expiry"},
			{2, "price_band_pct", "-1", "must not be negative"},
			{5, "security_id", "COB01PA00012", "already in row 2"},
			{2, "security_id", strings.Repeat("X", 65), "1 to 64 bytes"},
			{2, "opens", "8am", "HH:MM"},
			{4, "closes", "08:00", "later than opens"},
			{2, "time_zone", "Local", "not a time zone"},
			{2, "closes_time_zone", "New York", "not a time zone"},
		},
		"prices.csv": {
			{2, "symbol", "EUR", "neither in contracts.csv nor an underlying"},
			{3, "symbol", "TRM", "already in row 2"},
			{4, "expiry", "2019-03-14", "only a forward's curve"},
			{6, "expiry", "", "each point of a forward's curve"},
			{2, "close", "", "although there is a last price"},
			{2, "close", "0", "above zero"},
			{2, "last", "1.0000000001", "more than 9 decimals"},
			{5, "close", "-1", "must not be negative"},
			{5, "volatility_pct", "0", "above zero for an option"},
			{5, "dividends", "-1", "must not be negative"},
		},
		"members.csv": {
			{3, "member", "M1", "already in row 2"},
			{2, "kind", "direct", "not one of"},
			{2, "clearing_member", "N1", "only a non-clearing member has one"},
			{3, "clearing_member", "", "a non-clearing member needs one"},
			{3, "clearing_member", "M9", "not in members.csv"},
			{3, "clearing_member", "N1", "not a clearing member"},
			{2, "status", "gone", "not one of active, reduce_only, suspended, excluded"},
			{2, "capital", "-1", "must not be negative"},
			{2, "capital", "0.001", "more than 2 decimals"},
			{2, "extra_lri", "10000000000000000", "too large"},
			{2, "standby_issued", "-1", "must not be negative"},
			{2, "lole_mode", "off", "not one of reject, alert"},
		},
		"accounts.csv": {
			{3, "account", "A", "already in row 2"},
			{2, "member", "m1", "not in members.csv"},
			{2, "kind", "house", "not one of"},
			{2, "collateral", "-1", "must not be negative"},
			{2, "otc", "quizás", "neither yes nor no"},
		},
		"positions.csv": {
			{2, "account", "Z", "not in accounts.csv"},
			{2, "symbol", "TRM", "not in contracts.csv"},
			{2, "expiry", "2019-03-14", "differs from the contract's, 2019-03-15"},
			{4, "expiry", "2019-01-15", "not before the business date"},
			{2, "quantity", "1.5", "not a whole number"},
			{2, "quantity", "-1000000000000001", "too large"},
			{4, "price", "", "must be the traded price"},
			{4, "trade_date", "2019-01-17", "after the business date"},
		},
		"delivery.csv": {
			{2, "underlying", "ECOH", "not an underlying"},
			{2, "average_daily_volume", "-1", "must not be negative"},
			{2, "lole_pct", "130", "from 0 to 100"},
			{2, "window_days", "-1", "must not be negative"},
		},
		"gole.csv": {
			{2, "member", "N1", "not a clearing member"},
			{2, "units", "-1", "must not be negative"},
		},
		"venues.csv": {
			{3, "venue", "BVC", "already in row 2"},
			{2, "fix_version", "5.0", `"5.0" is not one of 4.4, 5.0SP2`},
			{2, "kinds", "future swap", `"swap" is not one of`},
		},
	} {
		for _, c := range cells {
			t.Run(fmt.Sprintf("%s %s=%.20s", file, c.column, c.value), func(t *testing.T) {
				folder := validFolder()
				setCell(t, folder[file], c.row, c.column, c.value)
				expectRefusal(t, folder, fmt.Sprintf("%s, row %d, column %s", file, c.row, c.column), c.cause)
			})
		}
	}
}

func TestLoadRefusesFilesThatDoNotFitTogether(t *testing.T) {
	for _, c := range []struct{ old, replacement, place, cause string }{
		{"business_date,2019-01-16\n", "", "settings.csv", "business_date is missing"},
		{"interest_rate_pct,4.25\n", "", "settings.csv", "options cannot be valued without it"},
		{"ECOH,,2950,,,\n", "", "positions.csv, row 2, column symbol", "prices.csv lacks its close"},
		{"12.5", "", "positions.csv, row 3, column symbol", "an option's volatility_pct"},
		{"TRM,,3137.66,3140,,\n", "", "positions.csv, row 3, column symbol", "lacks its underlying, TRM"},
		{"ECOPETROL,,2930,,,\n", "", "positions.csv, row 2, column symbol", "lacks its underlying, ECOPETROL"},
		{"2019-03-13", "2019-01-15", "positions.csv, row 3, column symbol", "CALL expired on 2019-01-15"},
		{"2019-07-15", "2019-04-16", "prices.csv, row 7, column symbol", "NDF 2019-04-16 is already in row 6"},
		{"41,70\n", "41,70\n2,ECO,USD,1,1,10\n", "offsets.csv, row 3, column group_b", "already in row 2"},
		{"collateral", "guarantee", "accounts.csv, row 1, column collateral", "missing from the header"},
		// Rows are lines of the file, as an editor numbers them.
		{"B,N1", "\n\nB,N9", "accounts.csv, row 5, column member", "not in members.csv"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			expectRefusal(t, folderOf(strings.NewReplacer(c.old, c.replacement).Replace), c.place, c.cause)
		})
	}
}

func TestLoadListsEveryProblem(t *testing.T) {
	folder := validFolder()
	setCell(t, folder["groups.csv"], 3, "decimals", "13")
	setCell(t, folder["accounts.csv"], 2, "collateral", "-1")
	want := "groups.csv, row 3, column decimals: must be from 0 to 12\n" +
		"accounts.csv, row 2, column collateral: must not be negative"
	if _, _, err := market.Load(folder); fmt.Sprint(err) != want {
		t.Errorf("got %q, want %q", err, want)
	}
}

func TestValidateNumbersRowsAsInAFile(t *testing.T) {
	m := mustLoad(t, validFolder())
	m.Accounts[1].Member = "M9"
	const want = `accounts.csv, row 3, column member: "M9" is not in members.csv`
	if got := fmt.Sprint(m.Validate()); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
