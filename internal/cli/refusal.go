package cli

import (
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
)

// refusalIn returns the gateway's refusal in err, or an empty refusal if err is of another kind.
func refusalIn(err error) *api.Problem {
	if p, refused := errors.AsType[*api.Problem](err); refused {
		return p
	}
	return new(api.Problem)
}

// relocate calls locate on each table problem of a refusal, to restate its position in terms of the user's input. It
// returns err.
func relocate(err error, locate func(*api.TableProblem)) error {
	problems := refusalIn(err).Problems
	for i := range problems {
		locate(&problems[i])
	}
	return err
}

// withAdvice rewrites an error from the gateway for the command line, and names the flag or the command that fixes it.
func withAdvice(err error) error {
	refused := refusalIn(err)
	_, untrusted := errors.AsType[x509.UnknownAuthorityError](err)
	switch {
	case len(refused.Problems) > 0:
		return listProblems(refused.Causes)
	case len(refused.MissingPrices) > 0:
		return listMissingPrices(refused.Causes)
	case refused.Status == http.StatusUnauthorized:
		return fmt.Errorf("%w\nPut a valid token in $RISKGATE_TOKEN, or give --token-file", err)
	case untrusted:
		return fmt.Errorf("%w\nFor a private authority, give --ca", err)
	}
	return err
}

func listProblems(c api.Causes) error {
	var lines []string
	for _, p := range c.Problems {
		p.Via = table.Flags
		lines = append(lines, table.Problem(p).Advice())
	}
	if c.Unlisted > 0 {
		lines = append(lines, fmt.Sprintf("and %d more problems", c.Unlisted))
	}
	return errors.New(strings.Join(lines, "\n"))
}

func listMissingPrices(c api.Causes) error {
	text := "the day cannot close without\n"
	for _, p := range c.MissingPrices {
		text += fmt.Sprintf("  %s\n", dayend.MissingPrice(p))
	}
	if c.Unlisted > 0 {
		text += fmt.Sprintf("  and %d more\n", c.Unlisted)
	}
	return errors.New(text + "Send prices with riskgate desk prices, and past rates with riskgate desk set fixings")
}
