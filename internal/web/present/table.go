package present

import (
	"errors"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/clearing/hedge"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Column describes a column of one of the market's tables.
func Column(c market.Column) api.TableColumn {
	role := operator.Administrator
	if c.Has(market.ByOfficer) {
		role = operator.Officer
	}
	return api.TableColumn{
		Name: c.Name, English: c.English, Spanish: c.Spanish, Type: c.Type,
		Choices: c.Choices, ChoiceSet: c.ChoiceSet, RefersTo: c.RefersTo, Example: c.Example,
		Key: c.Has(market.Key), Fixed: c.Has(market.Fixed), Amount: c.Has(market.Amount), Role: role,
	}
}

// HedgeRatio converts an estimated row of the table offsets. Its deltas can be sent back in an edit as they are.
func HedgeRatio(r hedge.Ratio) api.HedgeRatio {
	return api.HedgeRatio{
		Priority: r.Priority, GroupA: r.GroupA, GroupB: r.GroupB, CreditPct: number(r.CreditPct),
		DeltaA: number(table.Disambiguated(r.DeltaA.String())), DeltaB: number(table.Disambiguated(r.DeltaB.String())),
		Share: r.Share, Days: r.Days, From: date(r.From), To: date(r.To),
		Beta: number(r.Beta.StringFixed(6)), MeanPriceRatio: number(r.MeanPriceRatio.StringFixed(6)),
	}
}

// Causes lists the first of the problems in tables, or of the missing prices, that an error carries.
func Causes(err error) (c api.Causes) {
	problems, _ := errors.AsType[table.Problems](err)
	for _, p := range problems[:min(len(problems), table.MaxListed)] {
		c.Problems = append(c.Problems, api.TableProblem(p))
	}
	missing, _ := errors.AsType[dayend.MissingPrices](err)
	for _, p := range missing[:min(len(missing), table.MaxListed)] {
		c.MissingPrices = append(c.MissingPrices, api.MissingPrice(p))
	}
	c.Unlisted = max(0, len(problems)+len(missing)-table.MaxListed)
	return c
}
