package view

import (
	"strconv"

	"github.com/riskgate/riskgate/internal/web/api"
)

// A spread takes a row for each of its legs. The column leg, which comes last, numbers them.

// legCell writes the number of a leg. It is blank for an outright trade, whose number is 0.
func legCell(number int) string { return either(number == 0, "", strconv.Itoa(number)) }

type numberedLeg struct {
	number int
	api.Leg
}

// numberLegs returns a spread's legs, numbered from 1. If there are no legs, it returns only single, with that number.
func numberLegs(legs []api.Leg, number int, single api.Leg) (numbered []numberedLeg) {
	if len(legs) == 0 {
		return []numberedLeg{{number, single}}
	}
	for i, leg := range legs {
		numbered = append(numbered, numberedLeg{i + 1, leg})
	}
	return numbered
}
