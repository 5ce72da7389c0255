package gateway_test

import (
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

func TestASingleNodeWhoseDiskHangsIsNotReadyAndSaysWhy(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	var hung sync.RWMutex // while it is locked, every sync of the disk blocks
	disk := errorfs.Wrap(vfs.Default, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind == errorfs.OpFileSyncData {
			hung.RLock()
			defer hung.RUnlock()
		}
		return nil
	}))
	g := startWithAuth(t, gateway.Config{FS: disk})
	v := g.logOn("BVC", 1, g.create(credential.Venue, "BVC"))

	hung.Lock()
	resume := sync.OnceFunc(hung.Unlock)
	defer resume()
	v.QueueReport(&g.trade)
	must(t, v.Flush())
	eventually(t, "/readyz names the disk", func() bool {
		answer := g.request(http.MethodGet, "/readyz", nil)
		return answer.status == http.StatusServiceUnavailable &&
			strings.Contains(answer.body, "a write to the disk has not ended")
	})

	resume()
	v.Expect("35=AR|939=0|")
	eventually(t, "it is ready again", g.Ready)
}
