package persistence

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"
	"runtime"
	"sync"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/wide"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// A snapshot file is records as in the log, followed by their SHA-256:
//
//	mark       the hash of the entry that it was marked in, and the last registration number
//	market     as it was then in force
//	account    one for each account, in order
//	decision   one for each line of the tape, in order

// accountsPerTurn is how many accounts are copied in one hold of the core: some microseconds' worth.
const accountsPerTurn = 32

// snapshot is a snapshot file, read.
type snapshot struct {
	riskcore.Snapshot
	mark  entryNumber
	chain hash
}

func writeSnapshot(w io.Writer, chain hash, capture riskcore.Capture, lock sync.Locker) (answers int, err error) {
	text, err := json.Marshal(capture.Market)
	if err != nil {
		return 0, err
	}
	digest := sha256.New()
	out := bufio.NewWriterSize(io.MultiWriter(digest, w), 64<<10) // in that order: see folder.write
	var scratch entry
	put := func(kind recordKind, encode func(*encoder)) {
		scratch.reset(0)
		scratch.addRecord(kind, encode)
		_, _ = out.Write(scratch.records) // an error stays for Flush
	}

	put(markRecord, func(e *encoder) {
		putText(e, chain[:])
		e.int(int64(capture.Registered))
	})
	put(marketRecord, func(e *encoder) { *e = text })
	for {
		lock.Lock()
		accounts := capture.Accounts.Next(accountsPerTurn)
		lock.Unlock()
		if len(accounts) == 0 {
			break
		}
		for _, positions := range accounts {
			put(accountRecord, func(e *encoder) { encodePositions(e, positions) })
		}
		runtime.Gosched() // on few cores, a trade should not wait for the scheduler to preempt this
	}
	for n := range capture.Tape.Len() {
		put(decisionRecord, func(e *encoder) { *e = append(*e, capture.Tape.PackedAt(n+1)...) })
		if answers++; answers%256 == 0 {
			runtime.Gosched()
		}
	}
	if err := out.Flush(); err != nil {
		return 0, err
	}
	_, err = w.Write(digest.Sum(nil))
	return answers, err
}

func readSnapshot(content []byte) (*snapshot, error) {
	end := max(0, len(content)-sha256.Size)
	if sum := sha256.Sum256(content[:end]); !bytes.Equal(sum[:], content[end:]) {
		return nil, errors.New("it fails its checksum")
	}
	return decodeSnapshot(content[:end])
}

func decodeSnapshot(records []byte) (*snapshot, error) {
	s := new(snapshot)
	s.Market = new(market.Market)
	err := eachRecord(records, func(kind recordKind, body *decoder) error {
		switch kind {
		case markRecord:
			copy(s.chain[:], body.bytes())
			s.Registered = riskcore.Registration(body.int())
		case marketRecord:
			return json.Unmarshal(body.rest, s.Market)
		case accountRecord:
			s.Accounts = append(s.Accounts, decodePositions(body))
		case decisionRecord:
			s.Answers = append(s.Answers, riskcore.Packed(body.rest))
			return nil
		}
		return body.end()
	})
	return s, err
}

func encodePositions(e *encoder, positions book.Positions) {
	for _, p := range positions {
		hi, lo := p.Cost.Words()
		for _, n := range [...]int64{int64(p.Group), int64(p.Expiry), int64(p.Contract), int64(p.Lot), int64(p.Strike), int64(p.Quantity), int64(p.Opening), int64(p.Carried), hi, lo} {
			e.int(n)
		}
	}
}

func decodePositions(d *decoder) (positions book.Positions) {
	for len(d.rest) > 0 {
		positions = append(positions, book.Position{
			Key: book.Key{
				Group: book.GroupNo(d.int()), Expiry: market.Date(d.int()), Contract: book.ContractNo(d.int()), Lot: book.Lot(d.int()), Strike: market.Price(d.int()),
			},
			Quantity: market.Quantity(d.int()),
			Opening:  market.Quantity(d.int()),
			Carried:  market.Quantity(d.int()),
			Cost:     wide.FromWords(d.int(), d.int()),
		})
	}
	return positions
}

// stateHash is the same for two cores only if they have the same state.
func stateHash(core *riskcore.Core) (h hash, err error) {
	capture, digest := core.Capture(), sha256.New()
	defer capture.Accounts.Close()
	_, err = writeSnapshot(digest, hash{}, capture, new(sync.Mutex))
	return hash(digest.Sum(nil)), err
}
