package client

import (
	"context"
	"maps"
	"net/url"
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// maxPageRows is the most that the gateway gives at a time.
const maxPageRows = 1000

// list follows pages of type P until it has limit rows, and tells whether there are more.
func list[P, Row any](
	ctx context.Context, c *Client, path string, query url.Values, limit int, open func(P) ([]Row, api.Cursor),
) (all []Row, more bool, err error) {
	maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" })
	for {
		query.Set("limit", strconv.Itoa(min(limit-len(all), maxPageRows)))
		page, err := call[P](ctx, c, get(path, query))
		if err != nil {
			return nil, false, err
		}
		rows, next := open(page)
		if all = append(all, rows...); next == "" || len(rows) == 0 || len(all) >= limit {
			return all, next != "", nil
		}
		query.Set("cursor", string(next))
	}
}

// Alerts returns the newest alerts, or only those that nobody has acknowledged.
func (c *Client) Alerts(ctx context.Context, open bool, limit int) (alerts []api.Alert, more bool, err error) {
	return list(ctx, c, "/alerts", url.Values{"open": {strconv.FormatBool(open)}}, limit,
		func(page api.Alerts) ([]api.Alert, api.Cursor) { return page.Alerts, page.Next })
}

// CommandList names a list of commands.
type CommandList string

// The lists: those of people, those of them that wait, and those of price feeds.
const (
	AllCommands     CommandList = "all"
	PendingCommands CommandList = "pending"
	FeedCommands    CommandList = "feed"
)

// Commands returns the newest commands of a list.
func (c *Client) Commands(
	ctx context.Context, which CommandList, limit int,
) (commands []api.Command, more bool, err error) {
	return list(ctx, c, "/commands", url.Values{"list": {string(which)}}, limit,
		func(page api.Commands) ([]api.Command, api.Cursor) { return page.Commands, page.Next })
}

// DecisionFilter selects decisions. A zero field selects all.
type DecisionFilter struct {
	Search   string
	Venue    market.VenueID
	Member   market.MemberID
	Account  market.AccountID
	Symbol   market.Symbol
	Decision string
	Reason   riskcore.Reason
}

// Decisions returns the newest decisions that pass a filter.
func (c *Client) Decisions(
	ctx context.Context, f DecisionFilter, limit int,
) (decisions []api.Decision, more bool, err error) {
	query := url.Values{
		"q": {f.Search}, "venue": {string(f.Venue)}, "member": {string(f.Member)}, "account": {string(f.Account)},
		"symbol": {string(f.Symbol)}, "decision": {f.Decision}, "reason": {string(f.Reason)},
	}
	return list(ctx, c, "/decisions", query, limit, func(page api.Decisions) ([]api.Decision, api.Cursor) {
		return page.Decisions, page.Next
	})
}

// Table returns the first rows of one of the market's tables that have search in their key.
func (c *Client) Table(
	ctx context.Context, name market.Table, search string, limit int,
) (t api.Table, more bool, err error) {
	rows, more, err := list(ctx, c, "/market/"+url.PathEscape(string(name)), url.Values{"q": {search}}, limit,
		func(page api.Table) ([]map[string]string, api.Cursor) {
			t = page
			return page.Rows, page.Next
		})
	t.Rows = rows
	return t, more, err
}
