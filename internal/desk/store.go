package desk

import (
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
)

// listedEffects is how many of a command's effects a list shows. It is also all that is kept of a price
// feed's, whose prices are in the journal's amendments anyway.
const listedEffects = 20

// List names a list of commands.
type List string

// The lists: people's commands, those of them that wait, and the price feeds'.
const (
	All     List = "all"
	Pending List = "pending"
	Feed    List = "feed"
)

// record is a command as it is stored.
type record struct {
	api.Command
	Number uint64        `json:"number"`
	List   List          `json:"list"`
	Digest []byte        `json:"digest"`         // of the request
	Edits  []market.Edit `json:"edits,omitzero"` // while it is pending
}

type store struct {
	byID  collection.Collection[record]
	lists map[List]collection.Collection[api.Command] // by number
	last  collection.Collection[uint64]
}

func newStore(journal *persistence.Journal) store {
	s := store{
		collection.New[record](journal, "command"), map[List]collection.Collection[api.Command]{},
		collection.New[uint64](journal, "last-command"),
	}
	for _, list := range []List{All, Pending, Feed} {
		s.lists[list] = collection.New[api.Command](journal, "commands-"+string(list))
	}
	return s
}

// notes returns what stores a record's new state.
func (s store) notes(r *record) []persistence.Note {
	key, summary := collection.Number(r.Number), r.Command
	summary.Effects = summary.Effects[:min(len(summary.Effects), listedEffects)]
	if r.List == Feed {
		r.Command = summary
	}
	var notes []persistence.Note
	if r.Reviewed.IsZero() {
		notes = append(notes, s.last.Note("", r.Number))
	} else {
		notes = append(notes, s.lists[Pending].Removal(key))
	}
	if r.Status == api.Pending {
		notes = append(notes, s.lists[Pending].Note(key, summary))
	} else {
		r.Edits = nil
	}
	return append(notes, s.byID.Note(string(r.ID), *r), s.lists[r.List].Note(key, summary))
}

func (s store) find(id api.CommandID) (*record, error) {
	r, err := s.byID.Get(string(id))
	if r == nil && err == nil {
		err = refusal.NotFound.Errorf("there is no command %.80q", id)
	}
	return r, err
}

// current returns the present state of a record that was pending when it was read.
func (s store) current(r *record) (*record, error) {
	waiting, err := s.lists[Pending].Get(collection.Number(r.Number))
	if waiting != nil || err != nil {
		return r, err
	}
	return s.find(r.ID)
}

// Command returns a command with all its effects.
func (d *Desk) Command(id api.CommandID) (api.Command, error) {
	r, err := d.store.find(id)
	if err != nil {
		return api.Command{}, err
	}
	return r.Command, nil
}

// Commands returns a page of a list.
func (d *Desk) Commands(list List, cursor api.Cursor, limit int) (page api.Commands, err error) {
	page.Commands, page.Next, err = d.store.lists[list].Page(cursor, limit, nil)
	return page, err
}
