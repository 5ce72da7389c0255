// A trading venue on QuickFIX C++, driven by lines of text.
//
//   g++ -std=c++14 -Wno-deprecated -pthread -o venue venue.cpp -lquickfix
//   ./venue SETTINGS
//
// SETTINGS is a QuickFIX settings file with one initiator session, on FIX 4.4 or 5.0 SP2, and two more keys, Password and TradeDate.
//
// Commands, on standard input:
//
//   logon                  connect, and log on
//   logout
//   expect NUMBER          set the next MsgSeqNum expected from the gateway, while logged out
//   trade   ID     TERMS   TERMS is SYMBOL QUANTITY PRICE BUYER MEMBER SELLER MEMBER
//   annul   ID REF TERMS
//   correct ID REF TERMS
//
// Events, on standard output, with | for a message's separator:
//
//   logon
//   logout                 also when the connection is lost
//   stored ID              the report was made while logged out, and waits in the engine's store
//   resent MESSAGE         a report that the gateway asked for again
//   ack MESSAGE            it has passed the dictionary's validation
//   reject-sent MESSAGE    a Reject or a BusinessMessageReject
//   reject-received MESSAGE

#include <algorithm>
#include <iostream>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <string>

#include <quickfix/Application.h>
#include <quickfix/FileLog.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketInitiator.h>
#include <quickfix/fix44/TradeCaptureReport.h>

namespace {

// The session sets BeginString, and the fields that are used here are the same in FIX 5.0 SP2.
using Report = FIX44::TradeCaptureReport;

// Both the engine's thread and the main one print.
void print(const std::string& line) {
  static std::mutex mutex;
  std::lock_guard<std::mutex> lock(mutex);
  std::cout << line << std::endl;
}

void print(const std::string& event, const FIX::Message& message) {
  std::string text = message.toString();
  std::replace(text.begin(), text.end(), '\x01', '|');
  print(event + " " + text);
}

const std::string& typeOf(const FIX::Message& message) {
  return message.getHeader().getField(FIX::FIELD::MsgType);
}

std::string nextWord(std::istream& words) {
  std::string word;
  if (!(words >> word)) throw std::runtime_error("the command is too short");
  return word;
}

Report::NoSides::NoPartyIDs party(const std::string& id, int role) {
  Report::NoSides::NoPartyIDs group;
  group.set(FIX::PartyID(id));
  group.set(FIX::PartyIDSource('D'));
  group.set(FIX::PartyRole(role));
  return group;
}

Report::NoSides readSide(char side, std::istream& words) {
  Report::NoSides group;
  group.set(FIX::Side(side));
  group.set(FIX::OrderID(std::string("order-") + side));
  group.set(FIX::Account(nextWord(words)));
  // The trader comes first, so that the gateway has to pick the member by its role.
  group.addGroup(party("trader", FIX::PartyRole_EXECUTING_TRADER));
  group.addGroup(party(nextWord(words), FIX::PartyRole_EXECUTING_FIRM));
  return group;
}

class Venue : public FIX::Application {
 public:
  explicit Venue(const FIX::SessionSettings& settings)
      : id_(*settings.getSessions().begin()),
        password_(settings.get(id_).getString("Password")),
        tradeDate_(settings.get(id_).getString("TradeDate")) {}

  void obey(const std::string& line) {
    std::istringstream words(line);
    const std::string command = nextWord(words);
    if (command == "logon") {
      session_->logon();
    } else if (command == "logout") {
      session_->logout();
    } else if (command == "expect") {
      session_->setNextTargetMsgSeqNum(std::stoi(nextWord(words)));
    } else if (command == "trade") {
      report(FIX::TradeReportTransType_NEW, words);
    } else if (command == "annul") {
      report(FIX::TradeReportTransType_CANCEL, words);
    } else if (command == "correct") {
      report(FIX::TradeReportTransType_REPLACE, words);
    } else {
      throw std::runtime_error("unknown command: " + command);
    }
  }

 private:
  void report(int transType, std::istream& words) {
    const std::string id = nextWord(words);
    Report message;
    message.set(FIX::TradeReportID(id));
    message.set(FIX::TradeReportTransType(transType));
    if (transType != FIX::TradeReportTransType_NEW) message.set(FIX::TradeReportRefID(nextWord(words)));
    message.set(FIX::PreviouslyReported(false));
    message.set(FIX::Symbol(nextWord(words)));
    message.set(FIX::LastQty(std::stod(nextWord(words))));
    message.set(FIX::LastPx(std::stod(nextWord(words))));
    message.set(FIX::TradeDate(tradeDate_));
    message.set(FIX::TransactTime());
    message.addGroup(readSide(FIX::Side_BUY, words));
    message.addGroup(readSide(FIX::Side_SELL, words));

    // The engine validates only what it receives, and the dictionary must allow the reports too.
    FIX::Message addressed = message;
    addressed.setSessionID(id_);
    addressed.getHeader().setField(FIX::MsgSeqNum(session_->getExpectedSenderNum()));
    addressed.getHeader().setField(FIX::SendingTime());
    const FIX::DataDictionaryProvider& dictionaries = session_->getDataDictionaryProvider();
    const FIX::DataDictionary& transport = dictionaries.getSessionDataDictionary(id_.getBeginString());
    const FIX::DataDictionary& application =
        id_.isFIXT() ? dictionaries.getApplicationDataDictionary(FIX::ApplVerID(FIX::ApplVerID_FIX50SP2)) : transport;
    FIX::DataDictionary::validate(FIX::Message(addressed.toString(), transport, application), &transport, &application);

    const bool loggedOn = session_->isLoggedOn();
    if (!session_->send(message)) throw std::runtime_error("the engine refused " + id);
    if (!loggedOn) print("stored " + id);
  }

  // The engine dials only after a logon command. Left alone it would redial at once, and a
  // driver could not be sure of doing anything between two connections.
  void onCreate(const FIX::SessionID& id) override {
    session_ = FIX::Session::lookupSession(id);
    session_->logout();
  }

  void onLogon(const FIX::SessionID&) override { print("logon"); }

  void onLogout(const FIX::SessionID&) override {
    session_->logout();
    print("logout");
  }

  void toAdmin(FIX::Message& message, const FIX::SessionID&) override {
    if (typeOf(message) == FIX::MsgType_Logon) {
      message.setField(FIX::Username(id_.getSenderCompID()));
      message.setField(FIX::Password(password_));
    }
    if (typeOf(message) == FIX::MsgType_Reject) print("reject-sent", message);
  }

  void fromAdmin(const FIX::Message& message, const FIX::SessionID&) noexcept override {
    if (typeOf(message) == FIX::MsgType_Reject) print("reject-received", message);
  }

  void toApp(FIX::Message& message, const FIX::SessionID&) noexcept override {
    if (typeOf(message) == FIX::MsgType_BusinessMessageReject) {
      print("reject-sent", message);
    } else if (message.getHeader().isSetField(FIX::FIELD::PossDupFlag)) {
      print("resent", message);
    }
  }

  void fromApp(const FIX::Message& message, const FIX::SessionID&) noexcept override {
    print(typeOf(message) == FIX::MsgType_BusinessMessageReject ? "reject-received" : "ack", message);
  }

  const FIX::SessionID id_;
  const std::string password_;
  const std::string tradeDate_;
  FIX::Session* session_ = nullptr;
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("usage: venue SETTINGS");
  FIX::SessionSettings settings(argv[1]);
  if (settings.size() != 1) throw std::runtime_error("the settings must have one session");

  Venue venue(settings);
  FIX::FileStoreFactory store(settings);
  FIX::FileLogFactory log(settings);
  FIX::SocketInitiator initiator(venue, store, settings, log);
  initiator.start();

  // The engine's thread must stop before its objects go, so a bad command may not unwind past here.
  int status = 0;
  try {
    for (std::string line; std::getline(std::cin, line);) venue.obey(line);
  } catch (const std::exception& e) {
    std::cerr << "venue: " << e.what() << '\n';
    status = 1;
  }
  initiator.stop();
  return status;
} catch (const std::exception& e) {
  std::cerr << "venue: " << e.what() << '\n';
  return 1;
}
