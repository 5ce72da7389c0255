package rejection

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/riskgate/riskgate/internal/market"
)

// Parse recovers a detail from its English, which is all that data format 1 stored. The result's String is always
// exactly text. Text that fits no wording becomes a Verbatim detail.
func Parse(text string) Detail {
	if text == "" {
		return Detail{}
	}
	best := FromText(text)
	for cause, pattern := range patterns() {
		match := pattern.FindStringSubmatch(text)
		// The longer wording wins, because "member <member>" also fits "member M does not own account A".
		if match == nil || len(wordings[cause]) < len(wordings[best.Cause]) {
			continue
		}
		fields := map[string]string{}
		for i, name := range pattern.SubexpNames() {
			fields[name] = match[i]
		}
		leg, _ := strconv.Atoi(fields["leg"])
		parsed := Detail{cause, Subject{
			Account: market.AccountID(fields["account"]),
			Member:  market.MemberID(fields["member"]),
			Leg:     leg,
			Value:   fields["value"],
		}}
		if parsed.String() == text {
			best = parsed
		}
	}
	return best
}

// patterns has a regular expression for each wording. It leaves out the wordings that begin with free text, which
// would fit anything and were never stored.
var patterns = sync.OnceValue(func() map[Cause]*regexp.Regexp {
	placeholder := regexp.MustCompile(`<\w+>`)
	all := map[Cause]*regexp.Regexp{}
	for cause, wording := range wordings {
		if !strings.HasPrefix(wording, "<") {
			pattern := "(?s)^(?:" + legPrefix + ")?" + regexp.QuoteMeta(wording) + "$"
			all[cause] = regexp.MustCompile(placeholder.ReplaceAllString(pattern, "(?P${0}.*)"))
		}
	}
	return all
})

// UnmarshalJSON reads a detail, or the string that data format 1 stored in its place.
func (d *Detail) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) == nil {
		*d = Parse(text)
		return nil
	}
	type withoutMethods Detail
	return json.Unmarshal(data, (*withoutMethods)(d))
}
