package gateway_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests send reports as a venue's engineer would, and require that each is booked as it was meant, or refused.
// Each report is written as FIX fields that change an ordinary one, in which M001-P buys one TRMH19F from M002-P.
// certification_test.go explains that notation, and has the constants such as ndf, bondRepo and roll.

// A venue may mark an annulment or a correction in TradeReportTransType(487), TradeReportType(856) or ExecType(150).
// TradeReportRefID(572) names the original.
func TestActionIsReadFromAnyFieldThatGivesIt(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		for _, annul := range []string{
			"487=1|", "856=6|", "856=7|", "150=H|", "487=1|856=0|150=F|", "487=1|856=6|150=H|", "150=4|487=1|",
			"487=1|20=1|",
			// Only the reference is matched, so nothing else about the trade is checked.
			"487=1|573=1|15=USD|541=20190612|231=x|1126=9|", "856=6|" + roll, "487=1|442=3|", "487=1|442=2|",
		} {
			original := c.newID()
			number := c.expectAnswer(original, "", accepted).Get(tag.SecondaryTradeReportID)
			want := "150=H|939=0|487=1|572=" + original + "|818=" + number + "|"
			c.expectBooks(c.newID(), annul+"572="+original+"|", want, positions{"TRMH19F": -1})
		}
		for _, correct := range []string{"487=2|", "150=G|", "856=5|", "487=2|856=4|150=5|378=3|881=9|"} {
			original := c.newID()
			c.expectAnswer(original, "", accepted)
			want := "150=G|939=0|487=2|572=" + original + "|"
			c.expectBooks(c.newID(), correct+"32=3|572="+original+"|", want, positions{"TRMH19F": 2})
		}
	})
}

// Each case gives a report's fields, and the change that the report must make in M001-P's positions.
func TestFieldsThatAgreeWithTheGatewaysAssumptionsAreAccepted(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		one := positions{"TRMH19F": 1}
		forward := positions{"NDF 2019-04-16": 10000}
		repo := positions{"TFIT16240724 2019-01-23": -1}
		for changes, books := range map[string]positions{
			"856=0|150=F|":             one,
			"487=0|856=00|150=0|39=2|": one,
			"573=0|939=0|1015=0|1123=1|797=N|828=1|855=22|829=37|819=0|1329=1.0|": one,
			"15=COP|120=COP|423=2|854=1|":                                         one,
			"541=20190313|":                                                       one,
			"167=FUT|461=FFCCSX|200=201903|231=50000.0|1193=C|202=0|228=1|":       one,
			"200=20190313|":                                                       one,
			"200=201903w2|63=0|64=20190117|715=20190116|1125=20190116|":           one,
			"63=6|64=20190314|917=20190313|916=20190116|":                         one,
			"711=2|311=TRM|311=USD/COP|":                                          one,
			"48=TRMH19F|22=8|":                                                    one,
			"48=COXXXXXXXXX1|22=4|":                                               one, // The market has no ISIN for it.
			"48=" + futureISIN + "|22=5|":                                         one,
			"442=1|555=0|":                                                        one,
			"442=2|":                                                              one,
			"442=2|555=2|600=TRMH19F|600=TRMM19F|637=x|556=EUR|buyer:752=2|":      one,
			"15=|48=|22=|200=|64=|107=|58=|58=again|5001=x|1499=x|":               one,
			"buyer:77=C|81=0|1009=1|430=1|775=0|576=2|577=0|577=6|232=1|233=TEXT|234=a|15=COP|381=1|": one,
			"buyer:453=4|448=M001|452=4|448=M002|452=17|448=T|452=12|448=M001-P|452=38|":              one,
			"buyer:453=2|447=B|448=COLOCOBM|452=4|448=CLIENT-7|802=1|523=a|452=83|":                   one,
			"buyer:826=2|78=1|79=M001-P|80=1|":                                                        one,
			"buyer:826=1|78=2|79=FUND-A|79=FUND-B|":                                                   one,
			"1116=2|1117=BVC|1119=22|1117=M002|1119=4|":                                               one,

			ndf + "15=USD|": forward,
			ndf + "167=FXNDF|854=0|231=1|63=M3|64=20190417|200=201904|120=COP|194=3137.66|195=19.61|": forward,
			ndf + "541=-|64=20190416|": forward,

			bondRepo + "423=1|15=COP|828=53|167=REPO|916=20190116|226=7|788=2|919=0|227=4.25|236=6.1|": repo,
			bondRepo + "541=20240724|167=TBOND|63=1|64=20190116|226=5|1193=P|":                         repo,
			bondRepo + "711=1|311=TFIT16240724|309=" + bondISIN + "|883=117.90|":                       repo,
			bondRepo + "buyer:921=117800000|922=117900000|":                                            repo,

			bondRepo + "917=20190117|788=1|":         {"TFIT16240724 2019-01-17": -1},
			shareRepo + "854=0|711=1|311=ECOPETROL|": {"REPO-ECO 2019-02-13": -100},

			callOption + "202=3050.00|201=1|167=OPT|461=OCECCS|1194=0|947=COP|711=1|311=TRMH19F|": {"USD0H19CE0305000": 1},

			bondFuture + "423=1|231=250000000|711=1|311=[N/A]|309=" + bondISIN + "|": {"T24H19F": 1},
			basket + "541=20190228|1193=P|1196=PCTPAR|711=1|311=TFIT10040522|":       {"TESH19F": 1},

			swap + "423=9|167=IRS|916=20190116|917=20190416|864=2|865=8|866=20190116|865=9|866=20190416|": {
				"OIS3M-20190116": 1,
			},
		} {
			c.expectBooks(c.newID(), changes, accepted, books)
		}
	})
}

// Each case gives a report's fields, and the tag that the refusal must name.
func TestAFieldThatChangesTheTradesMeaningIsRefusedByItsTag(t *testing.T) {
	slow.Skip(t)
	inBothVersions(t, func(c *certification) {
		c.expectAnswer("T1", "", accepted)
		for changes, cause := range map[string]int{
			// The report is not a new trade, or the trade is not final yet.
			"487=0|856=6|572=T1|":         856,
			"487=0|150=H|572=T1|":         150,
			"856=6|150=G|572=T1|":         150,
			"487=1|150=5|572=T1|":         150,
			"572=T1|":                     572,
			"487=0|572=T1|":               572,
			"150=4|572=T1|":               150,
			"856=4|":                      856,
			"20=1|":                       20,
			"487=4|":                      487,
			"856=1|":                      856,
			"856=3|":                      856,
			"856=14|572=T1|":              856,
			"150=J|":                      150,
			"573=1|":                      573,
			"939=1|":                      939,
			"39=8|":                       39,
			"1123=2|":                     1123,
			"1015=1|":                     1015,
			"797=Y|":                      797,
			"881=7|":                      881,
			"1126=7|":                     1126,
			"378=3|":                      378,
			"487=1|572=T1|1125=20190115|": 1125,
			"487=2|572=T1|573=1|":         573,
			"828=3|":                      828,
			"828=15|":                     828,
			"855=45|":                     855,
			"828=53|":                     828,
			"829=1|":                      829,
			"830=x|":                      830,

			// The quantity or the price is in other units.
			ndf + "32=31500000|15=COP|": 15,
			ndf + "15=EUR|":             15,
			ndf + "buyer:1154=COP|":     1154,
			"15=USD|":                   15,
			"120=USD|":                  120,
			bondRepo + "31=4.25|423=9|": 423,
			"423=1|":                    423,
			"423=3|":                    423,
			"423=6|":                    423,
			swap + "423=2|":             423,
			shareRepo + "423=1|":        423,
			"1196=INT|":                 1196,
			"854=0|":                    854,
			bondRepo + "854=0|":         854,
			"854=2|":                    854,
			"231=5000|":                 231,
			"231=5000000|":              231,
			"228=0.5|":                  228,
			"1191=MWh|":                 1191,
			"819=1|":                    819,
			"1329=0.5|":                 1329,
			"753=1|707=CASH|708=1000|":  707,
			"buyer:1009=2|":             1009,
			"192=10|":                   192,
			bondRepo + "711=1|311=TFIT16240724|883=118|":    883,
			bondRepo + "buyer:921=117900000|922=118000000|": 921,

			// The report describes another contract than its symbol names.
			"541=20190612|":                      541,
			"200=201906|":                        200,
			"200=20190320|":                      200,
			"200=201903w4|":                      200,
			"917=20190612|":                      917,
			callOption + "202=3200|":             202,
			"202=3200|":                          202,
			callOption + "201=0|":                201,
			callOption + "461=OPXXXX|":           461,
			callOption + "461=OCAXXX|":           461,
			callOption + "1194=1|":               1194,
			callOption + "947=USD|":              947,
			callOption + "1483=1|1484=5|":        1484,
			callOption + "1482=3|":               1482,
			"167=OPT|":                           167,
			"167=MLEG|":                          167,
			ndf + "167=FXSPOT|":                  167,
			"167=CS|":                            167,
			"65=WI|":                             65,
			"1193=P|":                            1193,
			basket + "1193=C|":                   1193,
			"48=" + futureISIN + "|22=4|":        48,
			"48=TRMM19F|22=8|":                   48,
			bondRepo + "48=COXXXXXXXXX1|22=4|":   48,
			"55=-|48=" + futureISIN + "|22=1|":   22,
			"711=1|311=ECOPETROL|":               311,
			bondRepo + "711=1|311=TFIT15240720|": 311,
			shareRepo + "711=1|311=[N/A]|309=" + bondISIN + "|": 309,
			"buyer:232=1|233=MINQTY|234=5|":                     233,

			// The trade starts, ends or is paid for on another day.
			"64=20190215|":                     64,
			"63=9|":                            63,
			"63=7|":                            63,
			"715=20190117|":                    715,
			ndf + "64=20190715|":               64,
			ndf + "63=1|":                      63,
			ndf + "917=20190715|":              917,
			ndf + "200=201907|":                200,
			bondRepo + "916=20190118|":         916,
			bondRepo + "64=20190118|":          64,
			bondRepo + "63=3|":                 63,
			bondRepo + "541=20190130|":         541,
			bondRepo + "226=30|":               226,
			bondRepo + "788=1|":                788,
			bondRepo + "788=4|":                788,
			bondRepo + "919=1|":                919,
			"226=1|":                           226,
			swap + "916=20190118|":             916,
			swap + "864=1|865=9|866=20190716|": 866,

			// A side is for someone else, or is not to be cleared.
			"buyer:453=1|448=M003|452=4|":                        452,
			"buyer:453=1|448=M002|452=4|":                        452,
			"buyer:453=1|448=ANY|452=14|":                        452,
			"buyer:453=1|448=M001-C1|452=38|":                    452,
			"1116=1|1117=M003|1119=14|":                          1119,
			"buyer:78=1|79=M001-C1|80=1|":                        79,
			"buyer:826=2|78=1|79=FUND-A|":                        79,
			"buyer:826=3|":                                       826,
			"buyer:78=1|79=FUND-A|756=1|757=M003|759=14|":        759,
			"buyer:81=3|":                                        81,
			"buyer:576=2|577=0|577=7|":                           577,
			"buyer:430=2|":                                       430,
			"buyer:775=1|":                                       775,
			"sides:552=1|54=1|37=B|1=M001-P|":                    552,
			"sides:552=2|54=B|37=B|1=M001-P|54=C|37=S|1=M002-P|": 54,

			// The report is not clearly a spread, or a leg is not what it says.
			"555=2|" + nearLeg + farLeg:       555,
			"442=1|555=2|" + nearLeg + farLeg: 555,
			"442=3|":                          555,
			"442=4|":                          442,
			"442=3|555=1|" + nearLeg:          555,
			"442=3|555=13|" + strings.Repeat(nearLeg, 13): 555,
			"buyer:752=3|":                 752,
			roll + "buyer:752=1|":          752,
			roll + "611=20190313|":         611,
			roll + "610=201903|":           610,
			roll + "612=3000|":             612,
			roll + "556=USD|":              556,
			roll + "15=USD|":               15,
			roll + "423=9|":                423,
			roll + "854=0|":                854,
			roll + "609=OPT|":              609,
			roll + "614=5000|":             614,
			roll + "623=-1|":               623,
			roll + "687=1|1418=2|":         1418,
			roll + "690=1|":                690,
			roll + "588=20190415|":         588,
			roll + "602=TRMH19F|603=8|":    602,
			roll + "539=1|524=M003|538=4|": 538,
			twoLegs + nearLeg + "600=TRMM19F|624=5|637=3169.69|":                        624,
			twoLegs + "917=20190213|600=REPO-ECO|624=1|588=20190118|637=2930|" + farLeg: 917,
		} {
			c.expectRefusal(changes, cause)
		}
		c.expectAnswer(c.newID(), "487=1|572=T1|", "150=H|939=0|") // T1 still stands, so it can be annulled.
	})
}

func TestSpreadIsBookedLegByLegOrNotAtAll(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		for changes, books := range map[string]positions{
			roll + "32=10|": {"TRMH19F": 10, "TRMM19F": -10},
			roll + "623=2|32=3|167=MLEG|423=6|200=201903|541=20190612|15=COP|buyer:752=3|": {
				"TRMH19F": 3, "TRMM19F": -6,
			},
			roll + "623=2|687=5|610=201906|611=20190612|":               {"TRMH19F": 1, "TRMM19F": -5},
			roll + "sides:552=2|54=B|37=B|1=M002-P|54=C|37=S|1=M001-P|": {"TRMH19F": -1, "TRMM19F": 1},
			twoLegs + nearLeg + "600=[N/A]|602=" + futureISIN + "|603=4|624=2|637=3169.69|": {
				"TRMH19F": 1, "TRMM19F": -1,
			},
			twoLegs + "32=500|15=USD|600=NDF|611=20190416|624=1|637=3157.27|600=NDF|624=2|588=20190715|637=3176.88|": {
				"NDF 2019-04-16": 500, "NDF 2019-07-15": -500,
			},
			twoLegs + "600=REPO-ECO|624=1|588=20190123|637=2930|600=REPO-ECO|624=2|588=20190213|637=2931|": {
				"REPO-ECO 2019-01-23": -1, "REPO-ECO 2019-02-13": 1,
			},
		} {
			id := c.newID()
			number := c.expectBooks(id, changes, accepted+"55=TRMH19-TRMM19|", books).Get(tag.SecondaryTradeReportID)
			c.expectBooks(id, changes, accepted+"818="+number+"|", nil)
		}
		c.expectBooks(c.newID(), twoLegs+nearLeg+"600=TRMM19F|624=2|637=3169.695|", "939=1|58=BAD_PRICE: leg 2", nil)
		c.expectBooks(c.newID(), twoLegs+nearLeg+"600=NONE|624=2|637=1|", "939=1|751=2|58=UNKNOWN_CONTRACT: leg 2", nil)

		c.expectAnswer("ROLL", roll, accepted)
		c.expectRefusal("442=2|487=1|572=ROLL|", 442)
		c.expectRefusal("442=2|487=2|572=ROLL|", 442)
		c.expectBooks(c.newID(), "856=6|572=ROLL|", "150=H|939=0|", positions{"TRMH19F": -1, "TRMM19F": 1})
	})
}

// Each case gives a report's fields, and the Reject's RefTagID(371) and SessionRejectReason(373). The report's id must
// stay free.
func TestInvalidReportGetsASessionReject(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		for changes, want := range map[string]string{
			"buyer:453=3|448=M001|447=D|452=1|448=T|447=D|452=12|": "371=453|373=16|",
			"buyer:453=1|448=M001|452=1|448=T|452=12|":             "371=453|373=16|",
			"buyer:453=1|448=M001|452=1|802=2|523=a|":              "371=802|373=16|",
			"buyer:448=M001|452=1|":                                "371=448|373=15|",
			"454=2|455=A|456=4|":                                   "371=454|373=16|",
			"768=x|":                                               "371=768|373=6|",
			roll + farLeg:                                          "371=555|373=16|",
			roll + "555=2|":                                        "371=555|373=13|",
			roll + "637=1|":                                        "371=637|373=13|",
			roll + "687=ten|":                                      "371=687|373=6|",
			twoLegs + nearLeg + "600=TRMM19F|624=2|":               "371=637|373=1|",
			twoLegs + nearLeg + "600=TRMM19F|637=1|":               "371=624|373=1|",
			"856=6|":                                               "371=572|373=1|",
			"856=|":                                                "371=856|373=4|",
			"150=F|150=H|572=T1|":                                  "371=150|373=13|",
			"55=-|":                                                "371=55|373=1|",
			"75=-|":                                                "371=75|373=1|",
			"200=March|":                                           "371=200|373=6|",
			"64=2019-01-17|":                                       "371=64|373=6|",
			"231=5e4|":                                             "371=231|373=6|",
			"48=" + strings.Repeat("x", 129) + "|":                 "371=48|373=5|",
			"711=300|" + strings.Repeat("311=TRM|", 300): "371=311|373=99|",
		} {
			id := c.newID()
			c.expectBooks(id, changes, "35=3|372=AE|"+want, nil)
			c.expectAnswer(id, "31=3150.25|", accepted)
		}
	})
}

func TestFieldsThatTheGatewayDoesNotNeedAreRequiredOnlyInFIX44(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		for changes, missing := range map[string]int{
			"570=-|": 570, "60=-|": 60, "sides:552=2|54=1|1=M001-P|54=2|1=M002-P|": 37,
		} {
			if c.Version == fixwire.FIX44 {
				c.expectBooks(c.newID(), changes, fmt.Sprintf("35=3|371=%d|373=1|", missing), nil)
			} else {
				c.expectBooks(c.newID(), changes, accepted, positions{"TRMH19F": 1})
			}
		}
	})
}

func TestSecurityIDNamesAContract(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		const named = "48=" + bondISIN + "|22=4|"
		books := positions{"TFIT16240724 2019-01-23": -1}
		c.expectBooks("T1", bondRepo+"55=-|"+named, accepted+"55=[N/A]|"+named, books)
		c.expectBooks("T1", bondRepo, accepted+"818=1|", nil)
		c.expectBooks("T2", bondRepo+"55=[N/A]|"+named, accepted+"55=[N/A]|"+named, books)
		c.expectBooks("T3", bondRepo+"55=TES 10% 2024|"+named, accepted+"55=TES 10% 2024|", books)
		c.expectBooks("T4", bondRepo+named, accepted+"55=TFIT16240724|", books)
		c.expectBooks("T5", "55=-|48=TRMH19F|22=8|", accepted, positions{"TRMH19F": 1})
		c.expectBooks("T6", "55=-|48=COXXXXXXXXX1|22=4|", "939=1|751=2|58=UNKNOWN_CONTRACT", nil)
		c.expectBooks("T1", bondRepo+"55=-|48="+futureISIN+"|22=4|", "58=DUPLICATE_ID", nil)
		c.expectBooks("C2", "856=6|572=T2|55=-|"+named, "150=H|939=0|", positions{"TFIT16240724 2019-01-23": 1})
		c.expectRefusal(bondRepo+"55=-|423=9|"+named, 423)
	})
}

func TestRepeatGetsItsFirstAnswerThoughTheMarketHasChanged(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		byISIN := bondRepo + "55=-|48=" + bondISIN + "|22=4|"
		byBoth := bondRepo + "48=" + bondISIN + "|22=4|"
		inALeg := twoLegs + nearLeg + "600=[N/A]|602=" + futureISIN + "|603=4|624=2|637=3169.69|"
		reports := []string{byISIN, byBoth, inALeg}
		expectFirstAnswers := func() {
			c.t.Helper()
			for i, changes := range reports {
				c.expectAnswer(fmt.Sprint("T", i), changes, fmt.Sprintf("%s818=%d|", accepted, i+1))
			}
		}
		expectFirstAnswers()
		c.setRow(market.TableContracts, map[string]string{"symbol": "TFIT16240724", "security_id": "COL17CT09999"})
		c.setRow(market.TableContracts, map[string]string{"symbol": "TRMM19F", "security_id": "none"})
		c.expectChange("repeats", "M001-P", nil, expectFirstAnswers)

		c.expectRefusal(byBoth, 48)
		c.expectAnswer(c.newID(), byISIN, "58=UNKNOWN_CONTRACT")
		c.expectAnswer(c.newID(), bondRepo+"55=-|48=COL17CT09999|22=4|", accepted)
		c.expectAnswer("T0", byISIN+"32=2|", "58=DUPLICATE_ID")
		c.expectAnswer("T0", byISIN+"487=4|", refused) // This is no repeat: it may be meant to reverse the trade.

		c.closeDay()
		c.expectChange("repeats", "M001-P", nil, expectFirstAnswers)
	})
}

// The byte 0xD1 is Ñ in Latin-1.
func TestLatin1MeansTheSameAsUTF8(t *testing.T) {
	inBothVersions(t, func(c *certification) {
		buys := func(account string) string { return "sides:552=2|54=1|37=B|1=" + account + "|54=2|37=S|1=M002-P|" }
		c.expectChange("a trade and its repeat", "NIÑO-1", positions{"TRMH19F": 1}, func() {
			c.expectAnswer("A\xd1O-1", buys("NI\xd1O-1"), accepted+"571=A\xd1O-1|818=1|")
			c.expectAnswer("AÑO-1", buys("NIÑO-1"), accepted+"571=AÑO-1|818=1|")
		})
		c.expectChange("its annulment", "NIÑO-1", positions{"TRMH19F": -1}, func() {
			c.expectAnswer("C1", "487=1|572=A\xd1O-1|", "150=H|572=A\xd1O-1|818=1|")
		})
		c.expectAnswer("T2", buys("NI\xd1A-2"), "58=UNKNOWN_ACCOUNT: account NI\xd1A-2|")
		c.expectAnswer("T2", buys("NIÑA-2"), "58=UNKNOWN_ACCOUNT: account NIÑA-2|")
	})
}

// seedWithRawBytes writes a journal with one report for each change. The reports keep the venue's bytes, not converted
// to UTF-8, as they do in data format 1.
func seedWithRawBytes(t *testing.T, dir string, changes ...func(*riskcore.Report)) {
	t.Helper()
	journal, err := persistence.Open(dir, zerolog.Nop())
	must(t, err)
	core, err := journal.RecoverOrSeed(func() (*market.Market, error) {
		return certificationMarket(t, market.FIX44), nil
	})
	must(t, err)
	for _, change := range changes {
		r := riskcore.Report{
			Venue: "BVC", TradeDate: core.Market().Settings.BusinessDate, Received: time.Now(),
			Symbol: "TRMH19F", Quantity: "1", Price: "3150.5",
			Buyer: riskcore.Side{Account: "M001-P"}, Seller: riskcore.Side{Account: "M002-P"},
		}
		change(&r)
		journal.AppendDecision(&riskcore.Record{Report: r, Decision: core.Decide(r).Decision})
	}
	must(t, journal.Sync())
	must(t, journal.Close())
}

func TestReportsOfAnOlderJournalAreStillRecognised(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	config := gateway.Config{DataDir: t.TempDir()}
	seedWithRawBytes(t, config.DataDir,
		func(r *riskcore.Report) { r.ID = "A\xd1O-1" },
		func(r *riskcore.Report) { r.ID = "A\xd1O-2" },
		func(r *riskcore.Report) { r.ID = "A\xd1O-3" },
		func(r *riskcore.Report) { r.ID, r.Ref = "REFERS", "ORDER-7" },
		func(r *riskcore.Report) { r.ID, r.Action, r.Ref = "C3", riskcore.Annul, "A\xd1O-3" },
		func(r *riskcore.Report) { r.ID, r.Buyer.Account = "UNKNOWN", "NI\xd1O-1" },
	)
	g := start(t, config, nil)
	c := certify(t, g, market.FIX44)
	expectFirstAnswers := func() {
		t.Helper()
		c.expectBooks("A\xd1O-1", "", accepted+"571=A\xd1O-1|818=1|", nil)
		c.expectBooks("AÑO-1", "", accepted+"571=AÑO-1|818=1|", nil)
		c.expectBooks("AÑO-1", "32=2|", "58=DUPLICATE_ID", nil)
		c.expectBooks("C3", "487=1|572=A\xd1O-3|", "150=H|818=3|", nil)
		c.expectBooks("REFERS", "572=ORDER-7|828=3|", accepted+"818=4|", nil)
		c.expectBooks("UNKNOWN", "sides:552=2|54=1|37=B|1=NI\xd1O-1|54=2|37=S|1=M002-P|",
			"58=UNKNOWN_ACCOUNT: account NI\xd1O-1|", nil)
	}
	expectFirstAnswers()
	c.expectBooks("C1", "487=1|572=A\xd1O-1|", "150=H|818=1|", positions{"TRMH19F": -1})
	c.expectBooks("C2", "487=2|572=AÑO-2|32=5|", "150=G|572=AÑO-2|", positions{"TRMH19F": 4})

	c.expectChange("a restart", "M001-P", nil, func() {
		must(t, c.Close())
		g.stop()
		*c = *certify(t, start(t, config, nil), market.FIX44)
	})
	c.expectBooks("C1", "487=1|572=AÑO-1|", "150=H|818=1|", nil)
	c.closeDay()
	expectFirstAnswers()
}
