package api

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// TableColumns describes the market's tables. It is the same for every market.
type TableColumns struct {
	Tables map[market.Table][]TableColumn `json:"tables" doc:"Each table's columns in order or, under settings, each setting"`
}

// TableColumn describes one column or setting.
type TableColumn struct {
	Name      string           `json:"name"`
	English   string           `json:"english" doc:"Its label"`
	Spanish   string           `json:"spanish"`
	Type      market.ValueType `json:"type" enum:"text,count,amount,number,date"`
	Choices   []string         `json:"choices,omitempty" doc:"The words that a cell may hold, if they are few"`
	ChoiceSet string           `json:"choice_set,omitempty" doc:"The name of that list of words"`
	RefersTo  []string         `json:"refers_to,omitempty" doc:"The table and the column that its values come from"`
	Example   string           `json:"example,omitempty"`
	Key       bool             `json:"key" doc:"It names the row, with the table's other keys"`
	Fixed     bool             `json:"fixed" doc:"It cannot change once the row exists"`
	Amount    bool             `json:"amount" doc:"It takes deposits and releases"`
	Role      operator.Role    `json:"role" enum:"officer,administrator" doc:"Who may change it or, for a key, add a row"`
}
