package bench

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/store/file"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/market"
)

// acceptorSettings is the start of the settings file of both QuickFIX baselines.
const acceptorSettings = `[DEFAULT]
BeginString=FIX.4.4
SenderCompID=%s
SocketAcceptPort=%d
DataDictionary=%s
FileStorePath=%s
`

// configureAcceptor writes a QuickFIX acceptor's dictionary in dir, and returns the acceptor's address and the text of
// its settings file. engineSettings are added to the defaults. The port is chosen here, because an engine that is
// given port 0 cannot say which port it got.
func configureAcceptor(dir, engineSettings string, venues []market.VenueID) (address, settings string, err error) {
	free, err := net.Listen("tcp", loopback)
	if err != nil {
		return "", "", err
	}
	defer free.Close()
	dictionary := filepath.Join(dir, "dictionary.xml")
	port := free.Addr().(*net.TCPAddr).Port
	settings = fmt.Sprintf(acceptorSettings, fix.DefaultCompID, port, dictionary, dir) + engineSettings
	for _, id := range venues {
		settings += fmt.Sprintf("[SESSION]\nTargetCompID=%s\n", id)
	}
	return free.Addr().String(), settings, os.WriteFile(dictionary, []byte(fix.Dictionary), 0o600)
}

// Stock starts the baseline that is quickfixgo as it comes: with a data dictionary and its file store, which syncs.
// It does no risk work.
func (*subject) Stock(setup serverSetup, out *addresses) error {
	address, text, err := configureAcceptor(setup.Dir, "SocketAcceptHost=127.0.0.1\n", setup.Venues)
	if err != nil {
		return err
	}
	settings, err := quickfix.ParseSettings(strings.NewReader(text))
	if err != nil {
		return err
	}
	store := file.NewStoreFactory(settings)
	acceptor, err := quickfix.NewAcceptor(acceptAll{}, store, settings, quickfix.NewNullLogFactory())
	if err != nil {
		return err
	}
	out.FIX = address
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
	_ = quickfix.SendToTarget(ack, session) // The replay notices an answer that does not come.
	return nil
}
