// QuickFIX C++ as it comes, with a data dictionary and its file store, which never syncs. It accepts every report.
//
//   acceptor SETTINGS
//
// It prints a line once it listens, and runs until its input ends.

#include <cstdlib>
#include <iostream>

#include <netinet/in.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketAcceptor.h>

// QuickFIX 1.15 listens on every interface, and has no setting for it. The library gets this bind in place of libc's.
extern "C" int bind(int socket, const sockaddr* asked, socklen_t) noexcept {
  sockaddr_in address = *reinterpret_cast<const sockaddr_in*>(asked);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  return syscall(SYS_bind, socket, &address, sizeof address);
}

class AcceptAll : public FIX::NullApplication {
  void fromApp(const FIX::Message& report, const FIX::SessionID& session) noexcept override {
    FIX::Message ack;
    ack.getHeader().setField(FIX::FIELD::MsgType, "AR");
    ack.setField(FIX::FIELD::TradeReportID, report.getField(FIX::FIELD::TradeReportID));
    ack.setField(FIX::FIELD::Symbol, report.getField(FIX::FIELD::Symbol));
    ack.setField(FIX::FIELD::ExecType, "F");
    ack.setField(FIX::FIELD::TrdRptStatus, "0");
    FIX::Session::sendToTarget(ack, session);
  }
};

int main(int, char** args) {
  AcceptAll application;
  FIX::SessionSettings settings(args[1]);
  FIX::FileStoreFactory stores(settings);
  FIX::SocketAcceptor acceptor(application, stores, settings);
  acceptor.start();
  std::cout << "listening" << std::endl;
  std::cin.get();
  std::_Exit(0);
}
