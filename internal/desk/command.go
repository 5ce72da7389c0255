package desk

import (
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/scope"
)

const (
	// listedEffects is how many of a command's effects a list shows.
	listedEffects = 20
	// maxWarnings bounds the warnings that are stored with a command.
	maxWarnings = 20
)

// Command is the record of a request to edit the market's tables.
type Command struct {
	Header
	Effects     []Effect      `json:"effects"` // the first listedEffects only, in a list and for a price feed
	EffectCount int           `json:"effect_count"`
	Warnings    []string      `json:"warnings,omitempty"`
	Comment     string        `json:"comment,omitempty"` // the reviewer's
	Edits       []market.Edit `json:"edits,omitzero"`    // only while the command is pending
}

// Effect is one cell that a command changes. Its values are written as in the table's file.
type Effect struct {
	Table   market.Table `json:"table"`
	Key     string       `json:"key"`
	New     bool         `json:"new"` // whether the row is new
	Column  string       `json:"column"`
	Before  string       `json:"before"`
	After   string       `json:"after"`
	Loosens bool         `json:"loosens"` // whether the change may loosen a limit
}

// Command returns a command with all its stored effects.
func (d *Desk) Command(id ID) (*Command, error) { return d.commands.find(id) }

// Commands returns a page of a list of commands, the newest first.
func (d *Desk) Commands(list List, cursor collection.Cursor, limit int) ([]*Command, collection.Cursor, error) {
	return d.commands.list(list).Page(cursor, limit, nil)
}

// setEffects replaces the command's effects, and the warnings about them.
func (c *Command) setEffects(effects []market.Effect) {
	c.Effects = make([]Effect, len(effects))
	c.EffectCount = len(effects)
	c.Warnings = nil
	for i, e := range effects {
		if e.Warning != "" && len(c.Warnings) < maxWarnings {
			c.Warnings = append(c.Warnings, e.Advice())
		}
		c.Effects[i] = Effect{e.Table, e.Key, e.New, e.Column, e.Before, e.After, e.Loosens()}
	}
}

func (c *Command) truncateEffects() { c.Effects = c.Effects[:min(len(c.Effects), listedEffects)] }

// The methods below implement record.

func (c Command) summary() *Command {
	c.truncateEffects()
	c.Edits = nil
	return &c
}

func (*Command) isReviewableBy(*scope.Scope) bool { return true }

func (*Command) reviewingMember() market.MemberID { return "" }

func (c *Command) logEvent(log *zerolog.Logger) *zerolog.Event {
	level := zerolog.InfoLevel
	if len(c.Warnings) > 0 {
		level = zerolog.WarnLevel
	} else if c.List == FeedList {
		level = zerolog.DebugLevel
	}
	return log.WithLevel(level).Int("effects", c.EffectCount).Strs("warnings", c.Warnings)
}
