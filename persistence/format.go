package persistence

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/cockroachdb/pebble/v2"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/varint"
)

// formatVersion changes whenever an older program would misread what this one stores.
//
// Format 2 adds the legs of a spread to a decision, the columns security_id and fix_version to the market, and the
// formatRecord. Whatever format 1 stored means the same in it, so the migration rewrites no entry and no snapshot.
const (
	formatVersion = 2
	oldestFormat  = 1
)

var formatKey = []byte("format")

// checkFormat refuses a journal of so many entries unless this program reads its format.
func (s *store) checkFormat(last entryNumber) error {
	stored, found, err := s.db.Lookup(formatKey)
	switch {
	case err != nil:
		return s.damaged(err)
	case !found && last > 0:
		return s.damaged(errors.New("the journal has no format version"))
	case !found:
		return nil
	}
	if version, err := strconv.Atoi(string(stored)); err != nil || version < oldestFormat || version > formatVersion {
		return fmt.Errorf("data folder %s has format %q and this program reads formats %d to %d; "+
			"use the release that wrote it, or a later one",
			s.dir, stored, oldestFormat, formatVersion)
	}
	return nil
}

// raiseFormat marks a journal that is new or of an older format as this program's, before anything is appended to it.
// That is one synced write, so a crash leaves the journal wholly in either format.
func (s *store) raiseFormat(log zerolog.Logger) error {
	current := strconv.Itoa(formatVersion)
	stored, found, err := s.db.Lookup(formatKey)
	if err != nil || string(stored) == current {
		return err
	}
	if err := s.db.Set(formatKey, []byte(current), pebble.Sync); err != nil {
		return err
	}
	if found {
		log.Info().Bytes("from", stored).Str("to",
			current).Msg("raised the data folder's format; earlier releases no longer open it")
	}
	return nil
}

// addFormat begins a leader's entries. The format key is each node's own, so this record is what stops a follower on
// an older program before it takes anything that it would misread.
func (e *entry) addFormat() {
	e.addRecord(formatRecord, func(body []byte) []byte { return varint.AppendInt(body, formatVersion) })
}

func checkLeadersFormat(body *decoder) error {
	if version := body.Int(); version > formatVersion {
		return fmt.Errorf("the leader writes format %d and this program reads formats %d to %d", version,
			oldestFormat, formatVersion)
	}
	return body.End()
}
