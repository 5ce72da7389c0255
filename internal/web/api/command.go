package api

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
)

// CommandID is the id that the sender chooses for a command. Sending the same command again changes nothing more.
type CommandID string

// Edit changes one row of one of the market's tables. Its cells are written as in the market's files.
type Edit struct {
	Action market.Action     `json:"action" enum:"set,add,deposit,release,pay" doc:"set changes a row and add makes one; deposit and release add to amounts and take from them; pay deposits all that is unpaid of a row of payments"`
	Table  market.Table      `json:"table" enum:"settings,groups,offsets,contracts,prices,members,accounts,delivery,gole,venues,products,securities,collateral,closures,fixings,events,payments,deliverables,notices,pairs,confirmations,segments,stress,tariff,charges,fee_bases"`
	Row    map[string]string `json:"row" doc:"The row's key and the cells to change. A blank cell is left alone, and the word none empties it"`
}

// Edits are the rows of a file, as a command takes them.
type Edits struct {
	Edits []Edit `json:"edits"`
}

// Request is a command as it is sent. Its edits take effect together or not at all.
type Request struct {
	ID     CommandID `json:"id" pattern:"^[A-Za-z0-9][A-Za-z0-9._:-]{0,63}$"`
	Reason string    `json:"reason" minLength:"1" maxLength:"500"`
	Edits  []Edit    `json:"edits" minItems:"1" maxItems:"20000"`
}

// CommandStatus is how far a command has got.
type CommandStatus string

// The states of a command. Only a pending one changes.
const (
	Pending  CommandStatus = "pending"
	Applied  CommandStatus = "applied"
	Declined CommandStatus = "declined"
)

// Command is an operator's command and its outcome. In a preview, it is the outcome that the command would have.
type Command struct {
	ID       CommandID     `json:"id"`
	Status   CommandStatus `json:"status" enum:"pending,applied,declined"`
	Operator operator.Name `json:"operator"`
	Received time.Time     `json:"received"`
	Reason   string        `json:"reason"`

	Effects     []Effect `json:"effects" nullable:"false" doc:"In a list, for a price feed, and for a very large command that has lapsed, only the first 20"`
	EffectCount int      `json:"effect_count"`
	Warnings    []string `json:"warnings,omitempty" doc:"Changes that are allowed, but look like a slip; the first 20"`

	Reviewer operator.Name `json:"reviewer,omitempty" doc:"Who approved or declined it"`
	Reviewed time.Time     `json:"reviewed,omitzero"`
	Comment  string        `json:"comment,omitempty"`
}

// Effect is one cell that a command changes.
type Effect struct {
	Table   market.Table `json:"table"`
	Key     string       `json:"key" doc:"The row's key, with a space between its parts"`
	New     bool         `json:"new" doc:"The row is new"`
	Column  string       `json:"column" doc:"For a setting, its name"`
	Before  string       `json:"before"`
	After   string       `json:"after"`
	Loosens bool         `json:"loosens" doc:"It loosens a limit, or may, and so needs a second officer"`
}

// Commands is a page of commands, the newest first.
type Commands struct {
	Commands []Command `json:"commands" nullable:"false"`
	Next     Cursor    `json:"next,omitempty"`
}

// PriceReceipt is the response to a price update.
type PriceReceipt struct {
	Updated int     `json:"updated" doc:"How many rows are now in force; 0 while the command waits for approval"`
	Command Command `json:"command"`
}

// Table is a page of one of the market's tables, as it stands now and as its file would have it.
type Table struct {
	Columns []string            `json:"columns" nullable:"false"`
	Key     []string            `json:"key" nullable:"false" doc:"The columns that name a row"`
	Fixed   []string            `json:"fixed" nullable:"false" doc:"Other columns that cannot change once a row exists"`
	Rows    []map[string]string `json:"rows" nullable:"false" doc:"A row of prices also has updated, the time at which it was last sent"`
	Next    Cursor              `json:"next,omitempty"`
}
