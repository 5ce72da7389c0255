package market

// Kind is a kind of contract.
//
// Code asks what a kind is like through the traits below. A step that computes something different for each kind
// switches on it and names every kind, with no default, so the exhaustive linter lists the steps that a new kind needs.
type Kind string

// The kinds of contract. Repo covers simultáneas too.
const (
	Future  Kind = "future"
	Call    Kind = "call"
	Put     Kind = "put"
	Forward Kind = "forward"
	Repo    Kind = "repo"
)

// contractKinds are the kinds that a table may name. A contract of any other is refused.
var contractKinds = newChoices("contractKind", Future, Call, Put, Forward, Repo)

// traits says what a kind is like. The methods below and Contract.HasCurve explain each field.
type traits struct {
	optionSign       int
	curve, otc, repo bool
}

func (k Kind) traits() (t traits) {
	switch k {
	case Future: // It has none of these traits.
	case Call:
		t.optionSign = 1
	case Put:
		t.optionSign = -1
	case Forward:
		t.curve = true
		t.otc = true
	case Repo:
		t.repo = true
	}
	return t
}

// OptionSign is 1 for an option that pays when its underlying ends above the strike, -1 for one that pays below it,
// and 0 for a kind that is not an option.
func (k Kind) OptionSign() int { return k.traits().optionSign }

// IsOption reports whether the kind has a strike and a premium.
func (k Kind) IsOption() bool { return k.OptionSign() != 0 }

// IsOTC reports whether the kind is always traded over the counter, whatever its contract says.
func (k Kind) IsOTC() bool { return k.traits().otc }

// IsRepo reports whether a trade has a return leg on an end date. The position is that leg, so the buyer is short, and
// an account's long and short lots do not net.
func (k Kind) IsRepo() bool { return k.traits().repo }
