package fix

import "time"

// These limits bound the time and memory that a peer can cost, and docs/fix.md states them to venues. The limits on
// a single message are in package fixwire, and the limit on connections is connlimit.Capacity.
const (
	// failedLogonDelay is how long a connection with wrong credentials is kept open, to slow down guessing.
	failedLogonDelay = time.Second
	// revocationInterval is how often a session's password is checked again.
	revocationInterval = time.Second
	// logonTimeout is how long a peer has to send its Logon. It is also how long a Logon that resets the sequences
	// waits for earlier reports to be answered.
	logonTimeout = 5 * time.Second
	// closingTimeout is how long a Logon waits for its venue's previous connection to finish closing.
	closingTimeout = 250 * time.Millisecond
	// probeTimeout is how long that connection then has to answer a TestRequest.
	probeTimeout = 2 * time.Second

	maxHeartbeatSeconds = 3600
	// keepAliveInterval is how often the engine is told that a venue is alive. It must be less than a fifth
	// of the shortest heartbeat interval, which is how late a heartbeat may be before the engine sends a TestRequest.
	keepAliveInterval = 100 * time.Millisecond

	// maxInboxBytes is how much of a venue's reports may wait for the core before the gateway stops reading.
	maxInboxBytes = 4 << 20
	// busyCoreTimeout is how long the core may take over a report before the answers to later session messages
	// stop waiting for it.
	busyCoreTimeout = 250 * time.Millisecond

	// maxBacklogMessages and maxBacklogBytes bound what is held behind a gap in the sequence.
	maxBacklogMessages = 10_000
	maxBacklogBytes    = 4 << 20
	// gapTimeout is how long a gap may make no progress before the missing messages are asked for again.
	gapTimeout = 5 * time.Second

	// maxOutboxBytes is how much may wait to go to a venue before the gateway stops taking its messages.
	maxOutboxBytes = 1 << 20
	// writeTimeout is how long a venue may take to accept writeChunkBytes.
	writeTimeout    = 10 * time.Second
	writeChunkBytes = 64 << 10

	// A shutdown reads on until a venue has been quiet for drainQuiet, or for drainTimeout at the most.
	drainQuiet   = 100 * time.Millisecond
	drainTimeout = 2 * time.Second
	// resendRequestTimeout is how long after a Logon a shutdown waits for the venue to ask for what it has missed.
	resendRequestTimeout = time.Second
	// lingerTimeout is how long a closing connection waits for the peer to close its end.
	lingerTimeout = time.Second
	// shutdownTimeout is how long Shutdown waits before it drops the connections and reports that remain.
	shutdownTimeout = 8 * time.Second
)
