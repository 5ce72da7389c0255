package redact

import (
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/scope"
)

// RowFilter returns a function that reports whether a row of a report concerns the scope. In a row that pairs a seller
// with a buyer, that function also blanks the other member's account. RowFilter returns nil if the scope may see
// nothing of the report.
func RowFilter(s *scope.Scope, t dayend.Table) func(row []string) bool {
	if s == nil || t.Ownership == dayend.Public {
		return func([]string) bool { return true }
	}
	switch t.Ownership {
	case dayend.ByAccount:
		account := t.Header.Index("account")
		return func(row []string) bool { return s.HasAccount(market.AccountID(row[account])) }
	case dayend.ByMember:
		member := t.Header.Index("member")
		return func(row []string) bool { return s.HasMember(market.MemberID(row[member])) }
	case dayend.ByParty:
		party := t.Header.Index("party")
		return func(row []string) bool { return hasParty(s, row[party]) }
	case dayend.BySide:
		seller, buyer := t.Header.Index("seller"), t.Header.Index("buyer")
		return func(row []string) bool {
			for _, side := range [...]int{seller, buyer} {
				if !s.HasAccount(market.AccountID(row[side])) {
					row[side] = ""
				}
			}
			return row[seller] != "" || row[buyer] != ""
		}
	}
	return nil
}
