package desk

import (
	"maps"
	"sync"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/scope"
)

// backlog counts the records that wait for a review, by the member that is to review them. It has a lock of its own,
// so that reading a count never waits for the desk.
type backlog struct {
	mu     sync.Mutex
	counts map[market.MemberID]int
}

func (b *backlog) add(reviewer market.MemberID, count int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.counts == nil {
		b.counts = map[market.MemberID]int{}
	}
	b.counts[reviewer] += count
}

// replace sets all the counts, and reports whether they differ from the earlier ones.
func (b *backlog) replace(counts map[market.MemberID]int) (changed bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	changed = !maps.Equal(b.counts, counts)
	b.counts = counts
	return changed
}

// count returns how many records wait for a member within own.
func (b *backlog) count(own *scope.Scope) (total int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for reviewer, count := range b.counts {
		if own.HasMember(reviewer) {
			total += count
		}
	}
	return total
}

// PendingCount returns how many commands wait for a second officer.
func (d *Desk) PendingCount() int { return d.commands.backlog.count(nil) }

// OfferCount returns how many give-ups wait for a member within a scope.
func (d *Desk) OfferCount(own *scope.Scope) int { return d.transfers.backlog.count(own) }
