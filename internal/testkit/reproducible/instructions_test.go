package reproducible

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These tests read the compiler's assembly listing, to find arithmetic whose result depends on the processor: a fused
// multiply-add, or a call to an inexact function of package math.

const module = "github.com/riskgate/riskgate"

// withListing has the compiler print the instructions of the module's packages. The golden test for arm64 passes it
// too, and runs before or after these tests and not beside them, so that one compilation serves both.
const withListing = "-gcflags=" + module + "/...=-S -dwarf=false"

// calculations are the packages that compute figures. They are checked with all that they import from the module. The
// core and the margin would be checked as imports too, and are named so that no change of imports can drop them.
var calculations = []string{
	module,
	module + "/riskcore",
	module + "/internal/margin",
	module + "/internal/clearing/...",
	module + "/internal/quoter",
	module + "/internal/simulation/workload",
}

var (
	// instruction matches a line of the compiler's listing: the place in the source, the operation and its operands.
	instruction = regexp.MustCompile(`(?m)^\t0x\w+ \d+ \((.+:\d+).*\)\t(FN?M(?:ADD|SUB)[DS]|FMULD|CALL\tmath\.\w+)`)

	// exactFunctions are those of package math that have only one right result, or are read from a table.
	exactFunctions = strings.Fields(`abs ceil copysign float64bits float64frombits floor frexp inf isinf isnan ldexp max
		min mod modf nan nextafter pow10 round roundtoeven signbit sqrt trunc`)
)

// unportable builds some packages for arm64, and returns the operations that another processor may round differently.
// No processor that the gateway runs on fuses more than arm64 does.
func unportable(t *testing.T, packages ...string) (findings []string) {
	t.Helper()
	listing, err := goCommand(t, forArm64, append([]string{"build", withListing}, packages...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, tail(listing))
	}
	found := map[string]bool{}
	var caller string
	var hasProducts bool
	for line := range strings.Lines(string(listing)) {
		if name, _, isHeading := strings.Cut(line, " STEXT "); isHeading {
			caller = name
		}
		if !strings.Contains(line, ")\tF") && !strings.Contains(line, "\tmath.") {
			continue // the listing is tens of megabytes, and the expression is slow
		}
		match := instruction.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		place, operation := match[1], match[2]
		function, isCall := strings.CutPrefix(operation, "CALL\tmath.")
		switch {
		case operation == "FMULD":
			hasProducts = true
		case !isCall:
			found[place+" fuses a product with a sum; write it as float64(x*y)"] = true
		case !slices.Contains(exactFunctions, strings.TrimPrefix(strings.ToLower(function), "arch")):
			found[caller+" calls math."+function+"; use package strictmath"] = true
		}
	}
	if !hasProducts {
		t.Fatal("no multiplication was found in the compiler's listing, whose form may have changed")
	}
	return slices.Sorted(maps.Keys(found))
}

func TestNoCalculationDependsOnTheProcessor(t *testing.T) {
	const ownFolders = "-f={{if and .Module .Module.Main}}{{.Dir}}{{end}}"
	listed := must(goCommand(t, forArm64, append([]string{"list", "-deps", ownFolders}, calculations...)...).Output())
	folders := strings.Split(strings.TrimSpace(string(listed)), "\n")
	for _, folder := range folders {
		must(os.ReadDir(folder)) // go test then keeps this test's result only while the folder is unchanged
	}
	for _, finding := range unportable(t, folders...) {
		t.Error(finding)
	}
}

// The search must find the three faults planted in testdata/unportable, or its silence elsewhere would prove nothing.
func TestUnportableArithmeticIsFound(t *testing.T) {
	findings := unportable(t, "./testdata/unportable")
	isFound := func(text string) bool {
		return slices.ContainsFunc(findings, func(finding string) bool { return strings.Contains(finding, text) })
	}
	if len(findings) != 3 || !isFound("fuses a product") || !isFound("Exp;") || !isFound("rfc;") {
		t.Errorf("got %q, want the fused sum, Exp and Erfc", findings)
	}
}
