package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
)

// exitCode is how a run ended. Scripts and the systemd unit rely on the numbers.
type exitCode int

const (
	failed     exitCode = 1 // the command was tried, and was refused or went wrong
	misused    exitCode = 2 // nothing was tried: the command line or a setting is wrong
	badInput   exitCode = 3 // a market, or another table, is refused
	unanswered exitCode = 4 // the gateway did not answer, and may or may not have acted
)

const exitCodesHelp = `Exit codes: 0 done, 1 refused or failed, 2 a wrong command line or setting,
3 an input file is refused, 4 the gateway did not answer.`

// codedError is an error with the exit code that it causes.
type codedError struct {
	error
	code exitCode
}

func (e codedError) Unwrap() error { return e.error }

// wrap attaches the exit code to err. A nil error, or an error that already has a code, is returned as it is.
func (code exitCode) wrap(err error) error {
	if _, has := errors.AsType[codedError](err); has || err == nil {
		return err
	}
	return codedError{err, code}
}

// errorf is fmt.Errorf for an error with this exit code.
func (code exitCode) errorf(format string, args ...any) error {
	return code.wrap(fmt.Errorf(format, args...))
}

// exitCodeOf returns the exit code of an error. An error without one comes from parsing the command line or the
// settings, because codeRunErrors gives a code to every other.
func exitCodeOf(err error) exitCode {
	coded, _ := errors.AsType[codedError](misused.wrap(err))
	return coded.code
}

// codeRunErrors makes "failed" the exit code of any error that cmd returns without a code.
func codeRunErrors(cmd *cobra.Command) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error { return failed.wrap(run(cmd, args)) }
	}
}
