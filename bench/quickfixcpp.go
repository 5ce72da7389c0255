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
)

//go:embed cpp/acceptor.cpp
var cppSource string

// cppSettings are the settings that QuickFIX C++ needs beyond acceptorSettings.
const cppSettings = `ConnectionType=acceptor
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
`

var errNoCPP = errors.New("QuickFIX C++, which needs Linux, g++ and the library (apt-get install g++ libquickfix-dev)")

// compile runs g++ on a source text. It asks for C++14, because QuickFIX 1.15's headers have exception
// specifications, which C++17 removed.
func (b *benchmark) compile(source string, args ...string) error {
	args = append([]string{"-std=c++14", "-Wno-deprecated", "-x", "c++", "-"}, args...)
	compiler := exec.CommandContext(b.ctx, "g++", args...)
	compiler.Stdin = strings.NewReader(source)
	if out, err := compiler.CombinedOutput(); err != nil {
		return fmt.Errorf("g++: %w\n%s", err, out)
	}
	return nil
}

// startCPP builds and starts the baseline on QuickFIX C++. It returns errNoCPP if that is not installed.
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
	address, settings, err := configureAcceptor(dir, cppSettings, b.Market.VenueIDs())
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(settingsFile, []byte(settings), 0o600); err != nil {
		return nil, err
	}

	s, err := b.spawn(dir, program, settingsFile)
	if err != nil {
		return nil, err
	}
	// The acceptor prints a line once it is listening.
	if _, err = bufio.NewReader(s.pipes).ReadString('\n'); err == nil {
		s.FIX = address
		err = s.logOn(b.Market)
	}
	if err != nil {
		s.kill()
		return nil, fmt.Errorf("starting QuickFIX C++: %w", err)
	}
	return s, nil
}
