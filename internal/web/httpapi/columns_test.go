package httpapi_test

import (
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// This test checks /columns, which describes each column of the market's tables.

func TestColumnsAreDescribed(t *testing.T) {
	g := startGateway(t)
	tables := get[api.TableColumns](g, "alfa", "/columns").Tables
	column := func(table market.Table, name string) api.TableColumn {
		return tables[table][slices.IndexFunc(tables[table], func(c api.TableColumn) bool { return c.Name == name })]
	}
	g.expect("the tables", len(tables), len(market.Tables()))
	g.expect("an amount", column("accounts", "collateral"), api.TableColumn{
		Name: "collateral", English: "Collateral", Spanish: "Garantías constituidas", Type: "amount", Amount: true,
		Role: "officer",
	})
	g.expect("a reference", column("accounts", "member"), api.TableColumn{
		Name: "member", English: "Member", Spanish: "Miembro", Type: "text", RefersTo: []string{"members", "member"},
		Fixed: true, Role: "administrator",
	})
	g.expect("a setting", column("settings", "lmc_mode"), api.TableColumn{
		Name: "lmc_mode", English: "LMC mode", Spanish: "Modo del LMC", Type: "text",
		Choices: []string{"reject", "alert"}, ChoiceSet: "mode", Role: "officer",
	})
}
