package fix

import (
	"flag"
	"log"
	"strconv"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// TestMain runs more parallel tests at once than there are processors. Most of them spend their time waiting, because
// quickfixgo sleeps until the clock's next whole second when it starts. A full run has fewer at once than a short one,
// so that its floods do not starve its tests of timers.
func TestMain(m *testing.M) {
	flag.Parse()
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) { given[f.Name] = true })
	if !given["test.parallel"] && !given["test.fuzz"] { // When fuzzing, the flag gives the number of processes.
		if err := flag.Set("test.parallel", strconv.Itoa(slow.Count(8, 64))); err != nil {
			log.Fatal(err)
		}
	}
	m.Run()
}
