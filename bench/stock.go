package bench

import (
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
)

// prepareAcceptor finds a free port for a FIX engine, which cannot say which one it got, and writes its dictionary.
func prepareAcceptor(dir string) (address *net.TCPAddr, dictionary string, err error) {
	probe, err := net.Listen("tcp", loopback)
	if err != nil {
		return nil, "", err
	}
	dictionary = filepath.Join(dir, "dictionary.xml")
	return probe.Addr().(*net.TCPAddr), dictionary, errors.Join(probe.Close(),
		os.WriteFile(dictionary, []byte(fix.Dictionary), 0o600))
}

// Stock is quickfixgo as it comes: with a data dictionary and its file store, which syncs. It does no risk work.
func (*subject) Stock(in setup, out *addresses) error {
	address, dictionary, err := prepareAcceptor(in.Dir)
	if err != nil {
		return err
	}
	settings := quickfix.NewSettings()
	global := settings.GlobalSettings()
	global.Set(config.BeginString, quickfix.BeginStringFIX44)
	global.Set(config.SenderCompID, fix.DefaultCompID)
	global.Set(config.SocketAcceptHost, address.IP.String())
	global.Set(config.SocketAcceptPort, strconv.Itoa(address.Port))
	global.Set(config.DataDictionary, dictionary)
	global.Set(config.FileStorePath, in.Dir)
	for _, id := range in.Venues {
		session := quickfix.NewSessionSettings()
		session.Set(config.TargetCompID, string(id))
		_, added := settings.AddSession(session)
		err = errors.Join(err, added)
	}
	if err != nil {
		return err
	}
	acceptor, err := quickfix.NewAcceptor(acceptAll{}, file.NewStoreFactory(settings), settings,
		quickfix.NewNullLogFactory())
	if err != nil {
		return err
	}
	out.FIX = address.String()
	return acceptor.Start()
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
