package gateway_test

import (
	"flag"
	"testing"
)

// TestMain runs more tests at once than there are processors, because the tests mostly wait: for the whole second on
// which the FIX engine starts, the delay after a failed Logon, or a Raft election.
func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "8")
	flag.Parse()
	if testing.Short() {
		_ = flag.Set("test.parallel", "32") // the short tests hold no elections, and can all wait for the same second
	}
	m.Run()
}
