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
// Format 2 differs from format 1 in these ways:
//
//   - A decision may have the legs of a spread, and so may a transfer's metadata. An explanation may count spreads.
//   - A rejection's detail is a cause and a subject (see package rejection), where format 1 has an English sentence.
//     That holds in a decision, in a transfer's metadata and in the explanation of a rejection.
//   - A report's text is always UTF-8, where format 1 has it as the venue wrote it, which may be Latin-1.
//   - The market has the columns security_id and fix_version, and a pending command may have the edit action pay.
//   - A cluster's leader begins its entries with a formatRecord.
//   - A close's stored report names its columns in its gzip comment. Format 1 has no names, and fixed columns.
//   - An explanation leaves out the figures that follow from its others, and names each remedy's limit, not its kind.
//
// Alerts, the limits' history and the desk's other records are stored as in format 1. Whatever format 1 stored is still
// read with the same meaning, so the migration rewrites no entry and no snapshot.
const (
	formatVersion = 2
	oldestFormat  = 1
)

var formatKey = []byte("format")

// checkFormat returns an error unless this program can read the journal's format. Only an empty journal, whose last
// entry is 0, may have no format.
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
	version, err := strconv.Atoi(string(stored))
	if err != nil || version < oldestFormat || version > formatVersion {
		return fmt.Errorf("data folder %s has format %q and this program reads formats %d to %d; "+
			"use the release that wrote it, or a later one",
			s.dir, stored, oldestFormat, formatVersion)
	}
	return nil
}

// raiseFormat stores this program's format in a journal that is new or older, before anything is appended to it.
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
		log.Info().Bytes("from", stored).Str("to", current).
			Msg("raised the data folder's format; earlier releases no longer open it")
	}
	return nil
}

// addFormat adds the record with which a new leader begins. The format key is not replicated, so it is this record that
// stops a follower on an older program before it applies anything that it would misread.
func (e *entry) addFormat() {
	e.addRecord(formatRecord, func(body []byte) []byte { return varint.AppendInt(body, formatVersion) })
}

// checkLeadersFormat returns an error if a formatRecord announces a format that this program cannot read.
func checkLeadersFormat(body *decoder) error {
	if version := body.Int(); version > formatVersion {
		return fmt.Errorf("the leader writes format %d and this program reads formats %d to %d",
			version, oldestFormat, formatVersion)
	}
	return body.End()
}
