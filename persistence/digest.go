package persistence

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/riskcore"
)

// StateDigest is the hash of a node's whole state at a snapshot's marker: the log up to that entry, the market, every
// position and answer, and each limit's size and use. Nodes compare their digests to detect that they have diverged.
type StateDigest = Position

const keptDigests = 8

// StateDigests returns the digests of the latest snapshots that this process has written, the oldest first.
func (r *Replica) StateDigests() []StateDigest { return *r.digests.Load() }

// addDigest records the digest for a new snapshot, given the file's checksum. Calls must not overlap.
func (r *Replica) addDigest(marker entryNumber, snapshot hash, gauges []riskcore.Gauge) {
	digest := sha256.New()
	digest.Write(snapshot[:])
	for _, gauge := range gauges {
		usage := gauge.Usage()
		fmt.Fprintln(digest, usage.Size, usage.Used)
	}
	all := slices.Concat(r.StateDigests(), []StateDigest{{uint64(marker), digest.Sum(nil)}})
	r.digests.Store(new(all[max(0, len(all)-keptDigests):]))
}
