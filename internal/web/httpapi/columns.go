package httpapi

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/api"
)

func (*call) columns(*nothing) (api.TableColumns, error) {
	tables := map[market.Table][]api.TableColumn{}
	for _, t := range market.Tables() {
		layout, _ := t.Layout()
		for _, c := range layout.Described {
			role := operator.Administrator
			if c.Has(market.ByOfficer) {
				role = operator.Officer
			}
			tables[t] = append(tables[t], api.TableColumn{
				Name: c.Name, English: c.English, Spanish: c.Spanish, Type: c.Type,
				Choices: c.Choices, ChoiceSet: c.ChoiceSet, RefersTo: c.RefersTo, Example: c.Example,
				Key: c.Has(market.Key), Fixed: c.Has(market.Fixed), Amount: c.Has(market.Amount), Role: role,
			})
		}
	}
	return api.TableColumns{Tables: tables}, nil
}
