package market_test

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/riskgate/riskgate/internal/market"
)

// These tests check the validation of the tables that the daily close uses, such as products, fixings and payments.
// fixture_test.go describes the markets.

// editOf parses one edit of the form "ACTION TABLE column=value ...". In the value of anchor or tenors, an underscore
// stands for a space.
func editOf(text string) market.Edit {
	words := strings.Fields(text)
	e := market.Edit{Action: market.Action(words[0]), Table: market.Table(words[1]), Row: map[string]string{}}
	for _, cell := range words[2:] {
		column, value, _ := strings.Cut(cell, "=")
		if column == "anchor" || column == "tenors" {
			value = strings.ReplaceAll(value, "_", " ")
		}
		e.Row[column] = value
	}
	return e
}

func TestTablesOfTheDayCycleRefuseBadRows(t *testing.T) {
	m := loadSample(t)
	for text, want := range map[string]string{
		"set groups group=H2 up_to=0.75":                                          "H 0.75 is already in the row of H1",
		"set groups group=H2 up_to=none":                                          "up_to: must be above zero",
		"set groups group=H2 bucket_by=rank up_to=2":                              "has buckets of another measure",
		"set groups group=H2 family=none":                                         "bucket_by and up_to are for a bucket",
		"set groups group=ELM-01 up_to=1.5":                                       "must be a whole number",
		"set groups group=T24 bucket=H9":                                          "not in the table groups",
		"set groups group=T24 bucket=T25":                                         "must be a bucket by duration",
		"set groups group=T24 bucket=RF-H4":                                       "in the same segment",
		"set groups group=T24 underlying=ISA":                                     "must be a bond",
		"set groups group=T24 fluctuation_pct=3":                                  "its own must be blank",
		"set products product=TRM group=X":                                        "not in the table groups",
		"set products product=TRM group=RV-ECO":                                   "repos belong",
		"set products product=TRM group=H4":                                       "a bucket by duration",
		"set products product=TRM kind=forward":                                   "not one of future, option",
		"set products product=TRM anchor=5_friday":                                "not a day of the month",
		"set products product=TRM anchor=29":                                      "not a day of the month",
		"set products product=TRM anchor=none":                                    "not a day of the month",
		"set products product=TRM serial=-1":                                      "at most 60",
		"set products product=TRM quarterly=59":                                   "at most 60",
		"set products product=TRM last_trading_offset=1":                          "must not be after expiry_offset",
		"set products product=TRM expiry_offset=21":                               "from -20 to 20",
		"set products product=TRM time_zone=Bogota":                               "not a time zone",
		"set products product=USD0 strike_step=none":                              "strike_step: must be above zero",
		"set products product=USD0 strike_step=0.005":                             "at most two decimals",
		"set products product=USD0 strike_step=999999999":                         "at most 1000000",
		"set products product=USD0 strikes=101":                                   "from 0 to 100",
		"set products product=USD0 group=INF":                                     "has no underlying",
		"set products product=USD0 index=IBR tenors=1":                            "only for a future",
		"set products product=OIS tenors=0_3":                                     "months from 1 to 60",
		"set products product=OIS tenors=61":                                      "months from 1 to 60",
		"set products product=OIS start_offset=-1":                                "from 0 to 5",
		"set products product=OIS settlement=daily":                               "settles in cash at expiry",
		"set prices symbol=IBR last=425":                                          "an index is a rate in percent",
		"set prices symbol=OIS3M-20190116 last=-400":                              "a rate so low",
		"set prices symbol=USD-CALL volatility_pct=10":                            "each point of a call's curve needs one",
		"set securities security=ISA haircut_pct=101":                             "from 0 to 100",
		"add securities security=B kind=bond haircut_pct=1":                       "a bond needs one",
		"add securities security=USD-CALL kind=share haircut_pct=1":               "is quoted by expiry",
		"deposit collateral account=M001-P security=CLH units=1":                  "not in the table securities",
		"deposit collateral account=M001-P security=ISA units=0.5":                "units",
		"set collateral account=M001-P security=ISA units=-1":                     "must not be negative",
		"set collateral account=M001-P security=ISA units=1000000000000001":       "too large",
		"add closures date=2019-01-16":                                            "is the business date",
		"add fixings index=DTF date=2019-01-15 rate_pct=4":                        "not the index of",
		"add fixings index=IBR date=2019-01-17 rate_pct=4":                        "after the business date",
		"add fixings index=IBR date=2019-01-14 rate_pct=425":                      "from -100 to 100",
		"add events underlying=ECOH19F date=2019-02-01 factor=2":                  "not an underlying",
		"add events underlying=ISA date=2019-01-16 factor=2":                      "must be after the business date",
		"add events underlying=ISA date=2019-02-01 factor=0":                      "from 0.001 to 1000",
		"add events underlying=ISA date=2019-02-01 factor=2 position_factor=1001": "from 1 to 1000",
		"add payments payment=P member=N001 due=2019-01-16 amount=1":              "not a clearing member",
		"add payments payment=P member=M001 due=2019-01-16 amount=-1":             "amount: must not be negative",
		"add payments member=M001 due=2019-01-16 amount=1 payment=" + strings.Repeat("P", 65): "" +
			"1 to 64 bytes",
		"set settings name=management_closes value=07:00": "" +
			"later than management_opens",
		"add products product=TFIT16240724 kind=future group=H4 multiplier=1 settlement=daily quarterly=1 anchor=1": "" +
			"a bucket by duration",
	} {
		if _, _, err := m.Edit([]market.Edit{editOf(text)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %.200v, want %q", text, err, want)
		}
	}
}

func TestOptionProductNeedsAnInterestRate(t *testing.T) {
	folder := folderOf(func(text string) string {
		lines := strings.SplitAfter(text, "\n")
		return strings.Join(slices.DeleteFunc(lines, func(line string) bool {
			return strings.Contains(line, "CALL") || strings.HasPrefix(line, "interest")
		}), "")
	})
	folder["products.csv"] = &fstest.MapFile{
		Data: []byte(
			"product,kind,group,multiplier,settlement,quarterly,anchor,strike_step\nUSD0,option,USD,1,expiry,1,5,50\n"),
	}
	expectRefusal(t, folder, "settings.csv", "options cannot be valued without it")
}
