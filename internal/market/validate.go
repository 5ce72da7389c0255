package market

import (
	"slices"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Validate checks a Market that was not made by Load. It reports problems as Load does, and numbers rows as if each
// table were a file with a header.
func (m *Market) Validate() error {
	lineInFile := func(t Table, row int) int {
		if t == TableSettings {
			return 0
		}
		return row + 2
	}
	v := &validator{market: m, line: lineInFile}
	return v.run().Err()
}

// run checks the whole market and returns its problems. Each table is checked after the tables that it refers to.
func (v *validator) run() table.Problems {
	v.today = v.market.Settings.BusinessDate
	v.families = map[string]*Group{}
	v.underlyings = map[Symbol]bool{}
	v.rateIndexes = map[Symbol]bool{}
	v.priced = map[Symbol]bool{}
	v.offsetting = v.market.offsettingGroups()
	v.agents = v.market.paymentAgents()

	v.checkSettings(&v.market.Settings)
	checkRows(v, v.checkSecurity)
	checkRows(v, v.checkGroup)
	eachRow(v, v.checkBucket)
	checkRows(v, v.checkOffset)
	checkRows(v, v.checkContract)
	checkKeyedRows(v, v.checkProduct)
	checkRows(v, v.checkQuote)
	checkRows(v, v.checkMember)
	eachRow(v, v.checkClearingMember)
	checkRows(v, v.checkAccount)
	checkRows(v, v.checkPosition)
	checkKeyedRows(v, v.checkDeliveryLimit)
	checkKeyedRows(v, v.checkGOLE)
	v.venues = checkKeyedRows(v, v.checkVenue)
	checkKeyedRows(v, v.checkPledge)
	checkKeyedRows(v, v.checkClosure)
	checkKeyedRows(v, v.checkFixing)
	checkKeyedRows(v, v.checkCorporateEvent)
	checkKeyedRows(v, v.checkPayment)
	v.baskets = checkKeyedRows(v, v.checkDeliverable)
	checkKeyedRows(v, v.checkNotice)
	v.checkPairsAndConfirmations()
	checkKeyedRows(v, func(*SegmentRequirements) {}) // Its columns state all of its rules.
	checkKeyedRows(v, v.checkStressRisk)
	checkKeyedRows(v, v.indexLowestTier)
	eachRow(v, v.checkTier)
	checkKeyedRows(v, v.checkExtraCharge)
	checkKeyedRows(v, v.checkFeeBasis)
	return v.problems
}

// atSetting makes a setting the current row, and returns v.
func (v *validator) atSetting(name string) *validator {
	v.table = TableSettings
	v.row = slices.Index(settingNames, name)
	return v
}

func (v *validator) checkSettings(s *Settings) {
	v.atSetting("business_date").require(v.today != 0 || !v.isComplete(TableSettings), "", "business_date is missing")
	newCodec((*Settings).columns).check(s, func(name string, err error) { v.atSetting(name).check("value", err) })

	warning, critical := s.AlertLevels()
	v.atSetting("warning_pct").check("value", upTo100(warning))
	v.atSetting("critical_pct").require(critical.GreaterThanOrEqual(warning), "value",
		"critical_pct must not be below warning_pct")
	hours := s.ManagementHours
	v.atSetting("management_closes").require(hours.Closes == 0 || hours.Opens < hours.Closes, "value",
		"must be later than management_opens")
}
