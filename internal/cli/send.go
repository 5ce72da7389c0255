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
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// sender plays the venues of a trades file.
type sender struct {
	address, compID string
	tls             bool
	*desk
	fixt  []string // the venues that speak FIX 5.0 SP2
	conns map[market.VenueID]*venue.Conn
}

func sendCommand() *cobra.Command {
	s, date := &sender{conns: map[market.VenueID]*venue.Conn{}}, market.Date(0)
	cmd := &cobra.Command{
		Use:   "send TRADES",
		Short: "Report a trades file to a running gateway over FIX, as its venues would",
		Long: `Log on as each venue of a trades file, report its rows in order, and print the
answers. A venue's password comes from $RISKGATE_PASSWORD_<VENUE>. The gateway's API is
asked for its business date and for each venue's version of FIX. With --date it is not
asked, and --fixt names the venues that speak FIX 5.0 SP2.

It is for trials: the trades are booked, and each logon resets that venue's sequence
numbers. A rejected trade is a result, so the exit code is still 0.`,
		Example: "  riskgate send my-market/trades.csv\n  RISKGATE_PASSWORD_BVC=... riskgate send day.csv --fix " +
			"gateway.example:9878 --tls --date 2019-01-16",
		Args: oneArgument("the trades file"),
	}
	gatewayFlagsOn(cmd.Flags())
	cmd.Flags().StringVar(&s.address, "fix", defaultFIXAddress, "the gateway's `HOST:PORT` for venues")
	cmd.Flags().StringVar(&s.compID, "comp-id", fix.DefaultCompID, "the gateway's FIX CompID")
	cmd.Flags().BoolVar(&s.tls, "tls", false, "speak FIX over TLS")
	cmd.Flags().StringSliceVar(&s.fixt, "fixt", nil,
		"the `VENUES` that speak FIX 5.0 SP2 over FIXT.1.1, beside those that the API names")
	dateFlag(cmd, "date", "the trade `DATE` (default: the gateway's business date)", &date)
	options := notationFlags(cmd)
	return showing(cmd, func(d *desk) error {
		if s.desk = d; date == 0 {
			status, err := d.Status(d.ctx)
			if err != nil {
				return err
			} else if date, err = market.ParseDate(string(status.BusinessDate)); err != nil {
				return err
			}
			s.askVersions()
		}
		reports, err := readTrades(d.args[0], &market.Market{Settings: market.Settings{BusinessDate: date}}, *options)
		if err != nil {
			return err
		}
		defer s.logOut()
		answers := view.Headed("id decision #registration reason")
		for i := 0; err == nil && i < len(reports); i++ {
			var row []string
			if row, err = s.report(&reports[i]); err == nil {
				answers.Rows, err = append(answers.Rows, row), d.ctx.Err()
			}
		}
		if len(answers.Rows) == 0 && err != nil {
			return err
		}
		return cmp.Or(d.print(answers), err)
	})
}

// askVersions adds the venues that the gateway has on FIX 5.0 SP2. A token that may not read the market adds none.
func (s *sender) askVersions() {
	venues, _, _ := s.Table(s.ctx, market.TableVenues, "", math.MaxInt)
	for _, row := range venues.Rows {
		if row["fix_version"] == market.FIX50SP2.String() {
			s.fixt = append(s.fixt, row["venue"])
		}
	}
}

func (s *sender) report(r *riskcore.Report) (row []string, err error) {
	if s.conns[r.Venue] == nil {
		if err := s.logOn(r.Venue); err != nil {
			return nil, err
		}
	}
	switch answer, err := s.conns[r.Venue].Exchange(r); {
	case err != nil:
		return nil, unanswered.with(fmt.Errorf("report %q got no answer, and may be sent again: %w", r.ID, err))
	case answer.Accepted():
		return []string{string(r.ID), "accepted", answer.Get(tag.SecondaryTradeReportID), ""}, nil
	default:
		return []string{string(r.ID), "rejected", "", answer.Get(tag.Text)}, nil
	}
}

func (s *sender) logOn(id market.VenueID) error {
	socket, err := net.DialTimeout("tcp", s.address, venue.Timeout)
	if err != nil {
		return unanswered.with(fmt.Errorf("no answer from the gateway's FIX port: %w", err))
	}
	password := os.Getenv(variableOf("password-" + string(id)))
	if s.tls {
		host, _, _ := net.SplitHostPort(s.address)
		socket = tls.Client(socket, &tls.Config{ServerName: host, RootCAs: s.authorities})
	} else if password != "" && !socket.RemoteAddr().(*net.TCPAddr).IP.IsLoopback() &&
		s.flag("allow-plaintext") != "true" {
		return misused.with(
			errors.Join(errors.New("the password would cross the network in clear; give --tls, or --allow-plaintext"),
				socket.Close()))
	}
	conn := venue.Wrap(socket, id, s.compID)
	if slices.Contains(s.fixt, string(id)) {
		conn.Version = fixwire.FIX50SP2
	}
	if err := conn.LogonAfresh(password); err != nil {
		_ = conn.Close()
		if errors.Is(err, venue.ErrHungUp) {
			return fmt.Errorf("%w\n%s", err, s.checklist(conn, password != ""))
		}
		return err
	}
	s.conns[id] = conn
	return nil
}

// checklist says what can make a gateway refuse a Logon, since it does not tell the caller.
func (s *sender) checklist(conn *venue.Conn, hasPassword bool) string {
	variable := variableOf("password-" + string(conn.Venue))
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
