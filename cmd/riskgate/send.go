package main

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/fix"
	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/fix/venue"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
	"github.com/riskgate/riskgate/internal/tables/view"
)

// sender plays the venues of a trades file.
type sender struct {
	address, compID string
	tls             bool
	*desk
	conns map[market.VenueID]*venue.Conn
}

func sendCommand() *cobra.Command {
	s, date := &sender{conns: map[market.VenueID]*venue.Conn{}}, market.Date(0)
	cmd := &cobra.Command{
		Use:   "send TRADES",
		Short: "Report a trades file to a running gateway over FIX, as its venues would",
		Long: `Log on as each venue of a trades file, report its rows in order, and print the
answers. A venue's password comes from $RISKGATE_PASSWORD_<VENUE>. The trades are
dated on the gateway's business date, which is asked of its API unless --date is given.

It is for trials: the trades are booked, and each logon resets that venue's sequence
numbers. A rejected trade is a result, so the exit code is still 0.`,
		Example: "  riskgate send my-market/trades.csv\n  RISKGATE_PASSWORD_BVC=... riskgate send day.csv --fix gateway.example:9878 --tls --date 2019-01-16",
		Args:    oneArgument("the trades file"),
	}
	gatewayFlagsOn(cmd.Flags())
	cmd.Flags().StringVar(&s.address, "fix", defaultFIXAddress, "the gateway's `HOST:PORT` for venues")
	cmd.Flags().StringVar(&s.compID, "comp-id", fix.DefaultCompID, "the gateway's FIX CompID")
	cmd.Flags().BoolVar(&s.tls, "tls", false, "speak FIX over TLS")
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

func (s *sender) report(r *riskcore.Report) (row []string, err error) {
	if s.conns[r.Venue] == nil {
		if err := s.logOn(r.Venue); err != nil {
			return nil, err
		}
	}
	conn := s.conns[r.Venue]
	conn.QueueReport(r)
	_ = conn.Flush() // Receive fails too
	switch answer, err := conn.Receive(); {
	case err != nil || answer.Type() == enum.MsgType_LOGOUT:
		return nil, unanswered.with(fmt.Errorf("report %q got no answer, and may be sent again: %w", r.ID, cmp.Or(err, errors.New(answer.Get(tag.Text)))))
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
	fields, password := fixwire.Append(nil, tag.ResetSeqNumFlag, "Y"), os.Getenv(variableOf("password-"+string(id)))
	if password != "" {
		fields = fixwire.Append(fixwire.Append(fields, tag.Username, id), tag.Password, password)
	}
	if s.tls {
		host, _, _ := net.SplitHostPort(s.address)
		socket = tls.Client(socket, &tls.Config{ServerName: host, RootCAs: s.authorities})
	} else if password != "" && !socket.RemoteAddr().(*net.TCPAddr).IP.IsLoopback() && s.flag("allow-plaintext") != "true" {
		return misused.with(errors.Join(errors.New("the password would cross the network in clear; give --tls, or --allow-plaintext"), socket.Close()))
	}
	conn := venue.Wrap(socket, id, s.compID)
	if _, err := conn.Logon(string(fields)); err != nil {
		if _ = conn.Close(); password == "" {
			return fmt.Errorf("%w\nIf it needs a password, put that in $%s", err, variableOf("password-"+string(id)))
		}
		return err
	}
	s.conns[id] = conn
	return nil
}

func (s *sender) logOut() {
	for _, conn := range s.conns {
		if conn.Send(enum.MsgType_LOGOUT, "") == nil {
			_, _ = conn.Receive() // the gateway's own
		}
		_ = conn.Close()
	}
}
