package bench

import (
	"bufio"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/riskgate/riskgate/fix"
)

//go:embed cpp/acceptor.cpp
var cppSource string

const cppSettings = `[DEFAULT]
ConnectionType=acceptor
BeginString=FIX.4.4
SenderCompID=%s
SocketAcceptPort=%d
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
DataDictionary=%s
FileStorePath=%s
`

var errNoCPP = errors.New("QuickFIX C++, which needs Linux, g++ and the library (apt-get install g++ libquickfix-dev)")

// compile gives g++ a source. QuickFIX 1.15's headers have exception specifications, which C++17 removed.
func (b *benchmark) compile(source string, args ...string) error {
	compiler := exec.CommandContext(b.ctx, "g++",
		append([]string{"-std=c++14", "-Wno-deprecated", "-x", "c++", "-"}, args...)...)
	compiler.Stdin = strings.NewReader(source)
	if out, err := compiler.CombinedOutput(); err != nil {
		return fmt.Errorf("g++: %w\n%s", err, out)
	}
	return nil
}

// startCPP builds and starts the acceptor on QuickFIX C++.
func (b *benchmark) startCPP() (*server, error) {
	if runtime.GOOS != "linux" || b.compile("#include <quickfix/FixFieldNumbers.h>\n", "-fsyntax-only") != nil {
		return nil, errNoCPP
	}
	b.Progress("compiling an acceptor on QuickFIX C++", 0, 0)
	dir, err := os.MkdirTemp(b.Dir, "cpp")
	if err != nil {
		return nil, err
	}
	program, settingsFile := filepath.Join(dir, "acceptor"), filepath.Join(dir, "settings")
	if err := b.compile(cppSource, "-O2", "-pthread", "-o", program, "-lquickfix"); err != nil {
		return nil, err
	}
	address, dictionary, err := prepareAcceptor(dir)
	if err != nil {
		return nil, err
	}
	settings := fmt.Appendf(nil, cppSettings, fix.DefaultCompID, address.Port, dictionary, dir)
	for _, v := range b.Market.Venues {
		settings = fmt.Appendf(settings, "[SESSION]\nTargetCompID=%s\n", v.ID)
	}
	if err := os.WriteFile(settingsFile, settings, 0o600); err != nil {
		return nil, err
	}

	s, pipes, err := b.spawn(dir, program, settingsFile)
	if err != nil {
		return nil, err
	}
	if _, err = bufio.NewReader(pipes).ReadString('\n'); err == nil {
		s.FIX = address.String()
		err = s.logOn(b.Market)
	}
	if err != nil {
		s.kill()
		return nil, fmt.Errorf("starting QuickFIX C++: %w", err)
	}
	return s, nil
}
