package persistence

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/varint"
	"github.com/riskgate/riskgate/riskcore"
)

// A snapshot file is records as in the log, followed by their SHA-256:
//
//	marker     the hash of the entry that has the snapshot's marker, and the last registration number
//	market     as it was then in force
//	account    one for each account, in order
//	decision   one for each line of the tape, in order

// accountsPerWrite is how many accounts are encoded before the processor is offered to others.
const accountsPerWrite = 64

// snapshot is the content of a snapshot file.
type snapshot struct {
	riskcore.Snapshot
	chain hash // of the entry that has its marker
}

// writeSnapshot encodes a captured state, and returns the checksum that it has written at the end.
func writeSnapshot(w io.Writer, chain hash, state riskcore.SnapshotReader) (sum hash, err error) {
	text, err := json.Marshal(state.Market)
	if err != nil {
		return sum, err
	}
	digest := sha256.New()
	// The digest comes first, because w may change the bytes that it is given. See logdb.Folder.Write.
	out := bufio.NewWriterSize(io.MultiWriter(digest, w), 64<<10)
	var pending entry
	flush := func() {
		_, _ = out.Write(pending.records) // out.Flush returns any error.
		pending.reset(0)
		runtime.Gosched() // On few cores, a trade should not have to wait for the scheduler to preempt this.
	}

	pending.addRecord(markerRecord, func(body []byte) []byte {
		body = varint.AppendText(body, chain[:])
		return varint.AppendInt(body, state.Registered)
	})
	pending.records = appendRecord(pending.records, marketRecord, text)
	for more := true; more; {
		flush()
		more = state.Accounts.Visit(accountsPerWrite, func(positions book.Positions) {
			pending.addRecord(accountRecord, func(body []byte) []byte { return encodePositions(body, positions) })
		})
	}
	for n := range state.Tape.Len() {
		pending.records = appendRecord(pending.records, decisionRecord, state.Tape.PackedAt(n+1))
		if len(pending.records) > 32<<10 {
			flush()
		}
	}
	flush()
	if err := out.Flush(); err != nil {
		return sum, err
	}
	_, err = w.Write(digest.Sum(nil))
	return hash(digest.Sum(nil)), err
}

// readSnapshot decodes a snapshot and verifies its checksum. It does the two in parallel, to shorten a restart.
func readSnapshot(content []byte) (*snapshot, error) {
	records := withoutChecksum(content)
	sum := make(chan hash, 1)
	go func() { sum <- sha256.Sum256(records) }()
	s, err := decodeSnapshot(records)
	if want := <-sum; !bytes.Equal(want[:], content[len(records):]) {
		return nil, errors.New("it fails its checksum")
	}
	return s, err
}

// withoutChecksum returns the records of a snapshot or an opening, without the checksum that follows them.
func withoutChecksum(snapshot []byte) []byte { return snapshot[:max(0, len(snapshot)-sha256.Size)] }

// decodeSnapshot decodes a snapshot's records. The result does not point into them.
func decodeSnapshot(records []byte) (*snapshot, error) {
	s := new(snapshot)
	s.Market = new(market.Market)
	hasMarket := false
	var decoding errgroup.Group // decodes the market beside the rest
	var positions book.Positions
	var space slab.Slab[book.Position]
	var tape strings.Builder
	err := eachRecord(records, func(kind recordKind, body *decoder) error {
		text := body.Rest
		switch kind {
		case markerRecord:
			copy(s.chain[:], body.Text())
			s.Registered = riskcore.Registration(body.Int())
		case marketRecord:
			if hasMarket {
				return varint.ErrMalformed
			}
			hasMarket = true
			decoding.Go(func() error { return json.Unmarshal(text, s.Market) })
			return nil
		case accountRecord:
			positions = decodePositions(positions[:0], body)
			s.Accounts = append(s.Accounts, space.Clone(positions))
		case decisionRecord:
			if s.Tape == nil { // The rest of the file is the tape, so allocate for all of it at once.
				offset := cap(records) - cap(text) // text is a slice of records
				rest := len(records) - offset
				tape.Grow(rest)
				s.Tape = make([]riskcore.Packed, 0, rest/max(len(text)-8, 64))
			}
			tape.Write(text)
			s.Tape = append(s.Tape, riskcore.Packed(tape.String()[tape.Len()-len(text):]))
			return nil
		}
		return body.End()
	})
	return s, cmp.Or(err, decoding.Wait())
}

func encodePositions(to []byte, positions book.Positions) []byte {
	for _, p := range positions {
		hi, lo := p.Cost.Words()
		for _, n := range [...]int64{
			int64(p.Group), int64(p.Expiry), int64(p.Contract), int64(p.Lot), int64(p.Strike), int64(p.Quantity),
			int64(p.Opening), int64(p.Carried), hi, lo,
		} {
			to = varint.AppendInt(to, n)
		}
	}
	return to
}

// decodePositions appends to positions all that encodePositions wrote.
func decodePositions(positions book.Positions, d *decoder) book.Positions {
	for len(d.Rest) > 0 {
		positions = append(positions, book.Position{
			Key: book.Key{
				Group: book.GroupNo(d.Int()), Expiry: market.Date(d.Int()), Contract: book.ContractNo(d.Int()),
				Lot: book.Lot(d.Int()), Strike: market.Price(d.Int()),
			},
			Quantity: market.Quantity(d.Int()),
			Opening:  market.Quantity(d.Int()),
			Carried:  market.Quantity(d.Int()),
			Cost:     wide.FromWords(d.Int(), d.Int()),
		})
	}
	return positions
}

// stateHash returns a hash that is equal for two cores only if they have the same state.
func stateHash(core *riskcore.Core) (h hash, err error) {
	state := core.OpenSnapshot()
	defer state.Accounts.Close()
	return writeSnapshot(io.Discard, hash{}, state)
}
