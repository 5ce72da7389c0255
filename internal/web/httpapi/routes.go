package httpapi

import "github.com/riskgate/riskgate/internal/operator"

// These are the sets of roles that may use a route. A member is shown only its own structure. It may not run a what-if,
// because the result would reveal its counterparty's limits.
var (
	public         []operator.Role // no token is needed
	everyone       = operator.Roles
	readers        = []operator.Role{operator.Viewer, operator.Officer, operator.Administrator, operator.Member}
	staff          = []operator.Role{operator.Viewer, operator.Officer, operator.Administrator}
	officers       = []operator.Role{operator.Officer, operator.Administrator}
	accountWriters = []operator.Role{operator.Member, operator.Officer, operator.Administrator}
	priceWriters   = []operator.Role{operator.PriceFeed, operator.Officer, operator.Administrator}
	administrators = []operator.Role{operator.Administrator}
)

// routes is the whole API. The first line of an entry has the method and path, who may use it, its request class and
// its handler. The second line has its id and summary in the OpenAPI document.
var routes = []route{
	// Health and status
	{"GET /healthz", public, unmetered, serve(alive),
		"alive", "The process is alive"},
	{"GET /readyz", public, unmetered, serve(ready),
		"ready", "Venues can log on"},
	{"GET /metrics", staff, lookups, stream(metrics, "text/plain"),
		"metrics", "Prometheus metrics"},
	{"GET /api/v1/me", everyone, unmetered, serve(getOperator),
		"get-operator", "Whose token this is"},
	{"GET /api/v1/status", readers, unmetered, serve(getStatus),
		"get-status", "Venues, latency, prices' age and what awaits an officer"},
	{"GET /api/v1/events", readers, unmetered, stream(streamEvents, "text/event-stream"),
		"stream-events", "Server-sent events: status, limits and decisions"},

	// Members and accounts
	{"GET /api/v1/limits", readers, lookups, serve(listLimits),
		"list-limits", "Every clearing member's limits"},
	{"GET /api/v1/members/{id}", readers, searches, serve(getMember),
		"get-member", "A member, its limits and its structure"},
	{"GET /api/v1/members/{id}/history", readers, searches, serve(getHistory),
		"get-history", "The day's use of a member's limits"},
	{"GET /api/v1/members/{id}/accounts", readers, searches, serve(listAccounts),
		"list-accounts", "A member's accounts, the riskiest first"},
	{"GET /api/v1/accounts/{id}", readers, lookups, serve(getAccount),
		"get-account", "An account's margin, risk and positions"},
	{"GET /api/v1/accounts/{id}/margin", readers, lookups, serve(getMargin),
		"get-margin", "An account's margin, step by step"},

	// Decisions and what-ifs
	{"GET /api/v1/decisions", readers, searches, serve(listDecisions),
		"list-decisions", "The day's tape"},
	{"GET /api/v1/decisions/{number}", readers, lookups, serve(getDecision),
		"get-decision", "A decision and, for a rejection, why"},
	{"POST /api/v1/what-if", staff, lookups, serve(tryTrade),
		"try-trade", "Try a trade, and book nothing"},
	{"POST /api/v1/what-if/prices", staff, calculations, serve(tryShock),
		"try-shock", "Try a price shock, and change nothing"},

	// Alerts
	{"GET /api/v1/alerts", readers, searches, serve(listAlerts),
		"list-alerts", "Alerts"},
	{"POST /api/v1/alerts/{number}/acknowledge", officers, smallChanges, serve(acknowledgeAlert),
		"acknowledge-alert", "Acknowledge an alert"},

	// The market's tables, and the commands that change them
	{"GET /api/v1/columns", everyone, lookups, serve(listColumns),
		"list-columns", "The columns of the market's tables"},
	{"GET /api/v1/market/{table}", staff, searches, serve(getTable),
		"get-table", "One of the market's tables, as it stands"},
	{"POST /api/v1/commands", officers, smallChanges, serveOrHold(submitCommand),
		"give-command", "Change the market"},
	{"GET /api/v1/commands", staff, searches, serve(listCommands),
		"list-commands", "Commands"},
	{"GET /api/v1/commands/{id}", staff, searches, serve(getCommand),
		"get-command", "A command, with all its effects"},
	{"POST /api/v1/commands/{id}/approve", officers, reviews, serve(approveCommand),
		"approve-command", "Approve another officer's command"},
	{"POST /api/v1/commands/{id}/decline", officers, reviews, serve(declineCommand),
		"decline-command", "Decline a pending command"},
	{"POST /api/v1/prices", priceWriters, smallChanges, serveOrHold(setPrices),
		"set-prices", "Put rows of prices.csv in force; a blank cell leaves its value alone"},
	{"POST /api/v1/prices/read", staff, calculations, serve(readPrices),
		"read-prices", "Read a file of prices as the edits of a command, and change nothing"},
	{"POST /api/v1/hedge-ratios", staff, calculations, serve(estimateHedgeRatios),
		"estimate-hedge-ratios", "Estimate offsets between an index and its shares from a price history"},

	// Transfers, which the API calls moves
	{"POST /api/v1/moves", accountWriters, smallChanges, serveOrHold(submitTransfer),
		"move", "Allocate, transfer or give up a trade"},
	{"GET /api/v1/moves", readers, searches, serve(listTransfers),
		"list-moves", "Allocations, transfers and give-ups"},
	{"POST /api/v1/moves/{id}/accept", accountWriters, smallChanges, serveOrHold(acceptGiveUp),
		"accept-give-up", "Take a give-up into an account"},
	{"POST /api/v1/moves/{id}/decline", accountWriters, smallChanges, serve(declineGiveUp),
		"decline-give-up", "Decline or withdraw a give-up"},

	// The close of the day, its reports, payments and deliveries
	{"POST /api/v1/day/preview", staff, calculations, serve(previewClose),
		"preview-close", "Work out the close, and change nothing"},
	{"POST /api/v1/day/close", officers, smallChanges, serve(closeDay),
		"close-day", "Close the day at the last prices, and open the next"},
	{"GET /api/v1/reports", readers, searches, serve(listCloses),
		"list-closes", "The closed days"},
	{"GET /api/v1/reports/{date}", readers, lookups, serve(getClose),
		"get-close", "A closed day"},
	{"GET /api/v1/reports/{date}/{file}", readers, unmetered, stream(getReport, "text/csv", "application/json"),
		"get-report", "A report, such as a closed day's settlement.csv"},
	{"GET /api/v1/payments", readers, lookups, serve(listPayments),
		"list-payments", "What the clearing members owe"},
	{"POST /api/v1/notices", accountWriters, smallChanges, serve(notifyDelivery),
		"notify-delivery", "Say which deliverables a seller will deliver"},

	// The cluster
	{"GET /api/v1/cluster", staff, lookups, serve(getCluster),
		"get-cluster", "The cluster's nodes, as this one sees them"},
	{"POST /api/v1/cluster/hand-over", administrators, smallChanges, serve(handOver),
		"hand-over", "Pass the lead to another node"},
	{"POST /api/v1/cluster/nodes/{id}/remove", administrators, smallChanges, serve(removeNode),
		"remove-node", "Take a node out of the cluster"},
}
