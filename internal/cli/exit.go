package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

// exitCode is how a run ended. Scripts and the systemd unit rely on the numbers.
type exitCode int

const (
	failed     exitCode = 1 // it was tried, and refused or went wrong
	misused    exitCode = 2 // nothing was tried: the command line or a setting is wrong
	badInput   exitCode = 3 // a market, or another table, is refused
	unanswered exitCode = 4 // the gateway did not answer, and may or may not have acted
)

const exitCodesHelp = `Exit codes: 0 done, 1 refused or failed, 2 a wrong command line or setting,
3 an input file is refused, 4 the gateway did not answer.`

type codedError struct {
	error
	code exitCode
}

func (e codedError) Unwrap() error { return e.error }

// with gives an error its exit code, unless it is nil or already has one.
func (code exitCode) with(err error) error {
	if _, has := errors.AsType[codedError](err); has || err == nil {
		return err
	}
	return codedError{err, code}
}

// exitCodeOf takes an error that no command has claimed for cobra's own, about the command line.
func exitCodeOf(err error) exitCode {
	coded, _ := errors.AsType[codedError](misused.with(err))
	return coded.code
}

func claimErrors(cmd *cobra.Command) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error { return failed.with(run(cmd, args)) }
	}
}
