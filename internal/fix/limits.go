package fix

import "time"

// The bounds on what a peer can cost. docs/fix.md states them to venues; those on a
// message's size and on connections are fixwire.MaxBodyBytes and lobby.Capacity.
const (
	// failedLogonDelay comes before the answer to a wrong password.
	failedLogonDelay = time.Second
	// revocationInterval is how often a session's password is checked again.
	revocationInterval = time.Second
	// logonTimeout is the time from connecting to being logged on.
	logonTimeout = 5 * time.Second
	// takeoverTimeout is how long a Logon waits for its venue's previous connection to finish closing.
	takeoverTimeout = time.Second

	maxHeartbeatSeconds = 3600
	// maxClockSkew is how far SendingTime(52) may be from the gateway's clock.
	maxClockSkew = 2 * time.Minute

	// maxValueBytes and maxFields bound the fields of a message that the gateway reads. Those it ignores do not count.
	maxValueBytes = 128
	maxFields     = 128

	// maxBacklogMessages and maxBacklogBytes bound what is held behind a gap in the sequence.
	maxBacklogMessages = 10_000
	maxBacklogBytes    = 4 << 20
	// resendPatience is how long a gap may make no progress before the missing messages are asked for again.
	resendPatience = 5 * time.Second

	// maxOutboxBytes is how much may wait to go to a venue before the gateway stops taking its messages.
	maxOutboxBytes = 1 << 20
	// writeTimeout is how long a venue may take to accept writeChunkBytes.
	writeTimeout    = 10 * time.Second
	writeChunkBytes = 64 << 10
	// engineBufferBytes sizes the private socket, which is the queue between the guard and the engine.
	engineBufferBytes = 128 << 10

	// lanePatience is how long the guard waits for the engine to finish a report before it reads on.
	lanePatience = time.Second

	// A shutdown reads on until a venue has been quiet for drainQuiet, or for drainTimeout at the most.
	drainQuiet   = 100 * time.Millisecond
	drainTimeout = 2 * time.Second
	// lingerTimeout is how long a closing connection waits for the peer to close its end.
	lingerTimeout   = time.Second
	shutdownTimeout = 8 * time.Second
)
