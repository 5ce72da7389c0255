package cli

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"slices"
	"strings"

	"github.com/quickfixgo/tag"
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// sender reports trades to a gateway over FIX, with one session for each venue.
type sender struct {
	*deskClient
	address, compID string
	tls             bool
	date            market.Date // the trade date; 0 until it is known
	fixt            []string    // the venues that speak FIX 5.0 SP2
	conns           map[market.VenueID]*venue.Conn
}

func sendCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "send TRADES",
		Short: "Report a trades file to a running gateway over FIX, as its venues would",
		Long: `Log on as each venue of a trades file, report its rows in order, and print the
answers. A venue's password comes from $RISKGATE_PASSWORD_<VENUE>. The gateway's API is
asked for its business date and for each venue's version of FIX. With --date it is not
asked, and --fixt names the venues that speak FIX 5.0 SP2.

It is for trials: the trades are booked, and each logon resets that venue's sequence
numbers. A rejected trade is a result, so the exit code is still 0.`,
		Example: `  riskgate send my-market/trades.csv
  RISKGATE_PASSWORD_BVC=... riskgate send day.csv --fix gateway.example:9878 --tls --date 2019-01-16`,
		Args: oneArgument("the trades file"),
	}
	s := &sender{conns: map[market.VenueID]*venue.Conn{}}
	flags := cmd.Flags()
	addGatewayFlags(flags)
	flags.StringVar(&s.address, "fix", defaultFIXAddress, "the gateway's `HOST:PORT` for venues")
	flags.StringVar(&s.compID, "comp-id", fix.DefaultCompID, "the gateway's FIX CompID")
	flags.BoolVar(&s.tls, "tls", false, "speak FIX over TLS")
	flags.StringSliceVar(&s.fixt, "fixt", nil,
		"the `VENUES` that speak FIX 5.0 SP2 over FIXT.1.1, beside those that the API names")
	dateFlag(cmd, &s.date, "date", "the trade `DATE` (default: the gateway's business date)")
	options := notationFlags(cmd)
	return asQuery(cmd, func(d *deskClient) error {
		s.deskClient = d
		return s.send(d.args[0], *options)
	})
}

// send reports the rows of a trades file in order, and prints the answers. If it fails part of the way, it still prints
// the answers that it has.
func (s *sender) send(path string, options table.Options) error {
	if s.date == 0 {
		status, err := s.Status(s.ctx)
		if err != nil {
			return err
		}
		if s.date, err = market.ParseDate(string(status.BusinessDate)); err != nil {
			return err
		}
		s.fetchFIXVersions()
	}
	reports, err := readTrades(path, &market.Market{Settings: market.Settings{BusinessDate: s.date}}, options)
	if err != nil {
		return err
	}
	defer s.logOut()
	answers := view.NewTable("id decision #registration reason")
	for _, r := range reports {
		var row []string
		if row, err = s.report(&r); err != nil {
			break
		}
		answers.Rows = append(answers.Rows, row)
		if err = s.ctx.Err(); err != nil {
			break
		}
	}
	if len(answers.Rows) == 0 && err != nil {
		return err
	}
	return cmp.Or(s.printTable(answers), err)
}

// fetchFIXVersions asks the gateway which venues speak FIX 5.0 SP2, and adds them to s.fixt. It adds none if the token
// may not read the market.
func (s *sender) fetchFIXVersions() {
	venues, _, _ := s.Table(s.ctx, market.TableVenues, "", math.MaxInt)
	for _, row := range venues.Rows {
		if row["fix_version"] == market.FIX50SP2.String() {
			s.fixt = append(s.fixt, row["venue"])
		}
	}
}

// report sends one report, after logging its venue on if need be, and returns the answer as a row of the table.
func (s *sender) report(r *riskcore.Report) (row []string, err error) {
	if s.conns[r.Venue] == nil {
		if err := s.logOn(r.Venue); err != nil {
			return nil, err
		}
	}
	switch answer, err := s.conns[r.Venue].Exchange(r); {
	case err != nil:
		return nil, unanswered.errorf("report %q got no answer, and may be sent again: %w", r.ID, err)
	case answer.Accepted():
		return []string{string(r.ID), "accepted", answer.Get(tag.SecondaryTradeReportID), ""}, nil
	default:
		return []string{string(r.ID), "rejected", "", answer.Get(tag.Text)}, nil
	}
}

func (s *sender) logOn(id market.VenueID) error {
	socket, err := net.DialTimeout("tcp", s.address, venue.Timeout)
	if err != nil {
		return unanswered.errorf("no answer from the gateway's FIX port: %w", err)
	}
	password := os.Getenv(passwordVariable(id))
	isLoopback := socket.RemoteAddr().(*net.TCPAddr).IP.IsLoopback()
	if s.tls {
		host, _, _ := net.SplitHostPort(s.address)
		socket = tls.Client(socket, &tls.Config{ServerName: host, RootCAs: s.authorities})
	} else if password != "" && !isLoopback && s.flag("allow-plaintext") != "true" {
		_ = socket.Close()
		return misused.errorf("the password would cross the network in clear; give --tls, or --allow-plaintext")
	}
	conn := venue.Wrap(socket, id, s.compID)
	if slices.Contains(s.fixt, string(id)) {
		conn.Version = fixwire.FIX50SP2
	}
	if err := conn.LogonAfresh(password); err != nil {
		_ = conn.Close()
		if errors.Is(err, venue.ErrHungUp) {
			return fmt.Errorf("%w\n%s", err, s.logonChecklist(conn, password != ""))
		}
		return err
	}
	s.conns[id] = conn
	return nil
}

func passwordVariable(id market.VenueID) string { return environmentVariable("password-" + string(id)) }

// logonChecklist lists the possible causes of a refused Logon, because the gateway hangs up without giving one.
func (s *sender) logonChecklist(conn *venue.Conn, hasPassword bool) string {
	variable := passwordVariable(conn.Venue)
	password := "If it needs a password, put that in $" + variable
	if hasPassword {
		password = fmt.Sprintf("Is $%s a password of %s that has not been revoked?", variable, conn.Venue)
	}
	return strings.Join([]string{
		`The cause is in the gateway's log, and "riskgate desk status" shows it. Check these:`,
		password,
		fmt.Sprintf("Is %s a venue of the market, and not logged on from elsewhere?", conn.Venue),
		fmt.Sprintf("Is the gateway's CompID %s (--comp-id)?", s.compID),
		fmt.Sprintf("Does %s speak %s (--fixt)?", conn.Venue, conn.Version.BeginString()),
		"Does the gateway speak TLS (--tls), and is this machine's clock right?",
		"In a cluster, is this node the leader (--fix)?",
	}, "\n  ")
}

func (s *sender) logOut() {
	for _, conn := range s.conns {
		conn.Logout()
	}
}
