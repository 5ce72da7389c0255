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

// maxPageRows is the most rows that the gateway returns in one page.
const maxPageRows = 1000

// list reads a route's pages until it has limit rows, and reports whether there are more. Empty values in the query are
// not sent. unpack returns a page's rows and its cursor to the next page.
func list[Page, Row any](
	ctx context.Context, c *Client, path string, query url.Values, limit int, unpack func(Page) ([]Row, api.Cursor),
) (all []Row, more bool, err error) {
	maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" })
	for {
		query.Set("limit", strconv.Itoa(min(limit-len(all), maxPageRows)))
		page, err := get[Page](ctx, c, path+"?"+query.Encode())
		if err != nil {
			return nil, false, err
		}
		rows, next := unpack(page)
		all = append(all, rows...)
		if next == "" || len(rows) == 0 || len(all) >= limit {
			return all, next != "", nil
		}
		query.Set("cursor", string(next))
	}
}

// Each method below returns up to limit rows, and whether there are more.

// Alerts returns the newest alerts or, with open, only those that nobody has acknowledged.
func (c *Client) Alerts(ctx context.Context, open bool, limit int) ([]api.Alert, bool, error) {
	return list(ctx, c, "/alerts", url.Values{"open": {strconv.FormatBool(open)}}, limit,
		func(page api.Alerts) ([]api.Alert, api.Cursor) { return page.Alerts, page.Next })
}

// Moves returns the newest transfers or, with offered, only the give-ups that are on offer.
func (c *Client) Moves(ctx context.Context, offered bool, limit int) ([]api.Move, bool, error) {
	return list(ctx, c, "/moves", url.Values{"offered": {strconv.FormatBool(offered)}}, limit,
		func(page api.Moves) ([]api.Move, api.Cursor) { return page.Moves, page.Next })
}

// Closes returns the latest closed days.
func (c *Client) Closes(ctx context.Context, limit int) ([]api.Close, bool, error) {
	return list(ctx, c, "/reports", url.Values{}, limit,
		func(page api.Closes) ([]api.Close, api.Cursor) { return page.Closes, page.Next })
}

// CommandList names a list of commands.
type CommandList string

// The lists hold the commands of people, those commands that wait for approval, and the commands of price feeds.
const (
	AllCommands     CommandList = "all"
	PendingCommands CommandList = "pending"
	FeedCommands    CommandList = "feed"
)

// Commands returns the newest commands of a list.
func (c *Client) Commands(ctx context.Context, which CommandList, limit int) ([]api.Command, bool, error) {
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
func (c *Client) Decisions(ctx context.Context, f DecisionFilter, limit int) ([]api.Decision, bool, error) {
	query := url.Values{
		"q": {f.Search}, "venue": {string(f.Venue)}, "member": {string(f.Member)}, "account": {string(f.Account)},
		"symbol": {string(f.Symbol)}, "decision": {f.Decision}, "reason": {string(f.Reason)},
	}
	return list(ctx, c, "/decisions", query, limit,
		func(page api.Decisions) ([]api.Decision, api.Cursor) { return page.Decisions, page.Next })
}

// Table returns the first rows of one of the market's tables that have search in their key.
func (c *Client) Table(
	ctx context.Context, name market.Table, search string, limit int,
) (t api.Table, more bool, err error) {
	rows, more, err := list(ctx, c, pathOf("/market/%v", name), url.Values{"q": {search}}, limit,
		func(page api.Table) ([]map[string]string, api.Cursor) {
			t = page
			return page.Rows, page.Next
		})
	t.Rows = rows
	return t, more, err
}
