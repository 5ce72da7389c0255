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
//	mark       the hash of the entry that it was marked in, and the last registration number
//	market     as it was then in force
//	account    one for each account, in order
//	decision   one for each line of the tape, in order

// accountsPerWrite is how many accounts are encoded before the processor is offered to others.
const accountsPerWrite = 64

// snapshot is a snapshot file, read.
type snapshot struct {
	riskcore.Snapshot
	chain hash
}

// writeSnapshot returns the checksum that it ends with.
func writeSnapshot(w io.Writer, chain hash, capture riskcore.Capture) (sum hash, err error) {
	text, err := json.Marshal(capture.Market)
	if err != nil {
		return sum, err
	}
	digest := sha256.New()
	out := bufio.NewWriterSize(io.MultiWriter(digest, w), 64<<10) // in that order: see folder.write
	var some entry
	flush := func() {
		_, _ = out.Write(some.records) // an error stays for Flush
		some.reset(0)
		runtime.Gosched() // on few cores, a trade should not wait for the scheduler to preempt this
	}

	some.addRecord(markRecord, func(body []byte) []byte {
		body = varint.AppendText(body, chain[:])
		return varint.AppendInt(body, capture.Registered)
	})
	some.records = appendRecord(some.records, marketRecord, text)
	for more := true; more; {
		flush()
		more = capture.Accounts.Visit(accountsPerWrite, func(positions book.Positions) {
			some.addRecord(accountRecord, func(body []byte) []byte { return encodePositions(body, positions) })
		})
	}
	for n := range capture.Tape.Len() {
		if some.records = appendRecord(some.records, decisionRecord,
			capture.Tape.PackedAt(n+1)); len(some.records) > 32<<10 {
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

// readSnapshot trusts nothing that it decodes until the checksum, worked out meanwhile, is right.
func readSnapshot(content []byte) (*snapshot, error) {
	end, sum := max(0, len(content)-sha256.Size), make(chan hash, 1)
	go func() { sum <- sha256.Sum256(content[:end]) }()
	s, err := decodeSnapshot(content[:end])
	if want := <-sum; !bytes.Equal(want[:], content[end:]) {
		return nil, errors.New("it fails its checksum")
	}
	return s, err
}

// decodeSnapshot keeps no part of records.
func decodeSnapshot(records []byte) (*snapshot, error) {
	s, markets := new(snapshot), 0
	s.Market = new(market.Market)
	var decoding errgroup.Group
	var positions book.Positions
	var space slab.Slab[book.Position]
	var tape strings.Builder
	err := eachRecord(records, func(kind recordKind, body *decoder) error {
		switch text := body.Rest; kind {
		case markRecord:
			copy(s.chain[:], body.Text())
			s.Registered = riskcore.Registration(body.Int())
		case marketRecord:
			if markets++; markets > 1 {
				return varint.ErrMalformed
			}
			decoding.Go(func() error { return json.Unmarshal(text, s.Market) })
			return nil
		case accountRecord:
			positions = appendPositions(positions[:0], body)
			s.Accounts = append(s.Accounts, space.Clone(positions))
		case decisionRecord:
			if s.Answers == nil { // the rest of the file is the tape
				rest := len(records) - (cap(records) - cap(text)) // text is a slice of records
				tape.Grow(rest)
				s.Answers = make([]riskcore.Packed, 0, rest/max(len(text)-8, 64))
			}
			tape.Write(text)
			s.Answers = append(s.Answers, riskcore.Packed(tape.String()[tape.Len()-len(text):]))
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

func appendPositions(positions book.Positions, d *decoder) book.Positions {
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

// stateHash is the same for two cores only if they have the same state.
func stateHash(core *riskcore.Core) (h hash, err error) {
	capture := core.Capture()
	defer capture.Accounts.Close()
	return writeSnapshot(io.Discard, hash{}, capture)
}
