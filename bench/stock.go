package bench

import (
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/quickfix/store/file"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/riskcore"
)

const stockCompID = "STOCK"

// runStock replays flat out to quickfixgo as it comes: with a data dictionary and its file
// store, which syncs. The acceptor does no risk work and accepts everything.
func (c *Config) runStock(ctx context.Context, reports []riskcore.Report) (Measurement, error) {
	dir, err := os.MkdirTemp(c.Dir, "riskgate-stock-")
	if err != nil {
		return Measurement{}, err
	}
	defer os.RemoveAll(dir)
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return Measurement{}, err
	}
	address := probe.Addr().(*net.TCPAddr)

	dictionary := filepath.Join(dir, "dictionary.xml")
	err = errors.Join(probe.Close(), os.WriteFile(dictionary, []byte(fix.Dictionary), 0o600))
	settings := quickfix.NewSettings()
	global := settings.GlobalSettings()
	global.Set(config.BeginString, quickfix.BeginStringFIX44)
	global.Set(config.SenderCompID, stockCompID)
	global.Set(config.SocketAcceptHost, address.IP.String())
	global.Set(config.SocketAcceptPort, strconv.Itoa(address.Port))
	global.Set(config.DataDictionary, dictionary)
	global.Set(config.FileStorePath, dir)
	for _, v := range c.Market.Venues {
		session := quickfix.NewSessionSettings()
		session.Set(config.TargetCompID, string(v.ID))
		_, added := settings.AddSession(session)
		err = errors.Join(err, added)
	}
	if err != nil {
		return Measurement{}, err
	}

	acceptor, err := quickfix.NewAcceptor(acceptAll{}, file.NewStoreFactory(settings), settings, quickfix.NewNullLogFactory())
	if err == nil {
		err = acceptor.Start()
	}
	if err != nil {
		return Measurement{}, err
	}
	defer acceptor.Stop()
	return replay(ctx, address.String(), stockCompID, reports, 0)
}

// acceptAll is a quickfix.Application that acknowledges every report.
type acceptAll struct{}

func (acceptAll) OnCreate(quickfix.SessionID)                       {}
func (acceptAll) OnLogon(quickfix.SessionID)                        {}
func (acceptAll) OnLogout(quickfix.SessionID)                       {}
func (acceptAll) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (acceptAll) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (acceptAll) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

func (acceptAll) FromApp(report *quickfix.Message, session quickfix.SessionID) quickfix.MessageRejectError {
	ack := quickfix.NewMessage()
	ack.Header.SetString(tag.MsgType, string(enum.MsgType_TRADE_CAPTURE_REPORT_ACK))
	for _, t := range []quickfix.Tag{tag.TradeReportID, tag.Symbol} {
		value, err := report.Body.GetBytes(t)
		if err != nil {
			return err
		}
		ack.Body.SetBytes(t, value)
	}
	ack.Body.SetString(tag.ExecType, string(enum.ExecType_TRADE))
	ack.Body.SetString(tag.TrdRptStatus, string(enum.TrdRptStatus_ACCEPTED))
	_ = quickfix.SendToTarget(ack, session) // the replay notices an answer that does not come
	return nil
}
