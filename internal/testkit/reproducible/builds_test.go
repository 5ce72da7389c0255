package reproducible

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

// This file runs TestGoldenFigures again in builds for other processors, which must all give the same bits.

// needs skips a test whose prerequisite is missing. In CI, where no test may be left out, it fails the test.
func needs(t *testing.T, isPresent bool, what string) {
	t.Helper()
	switch {
	case isPresent:
	case os.Getenv("CI") == "true":
		t.Fatalf("this test needs %s", what)
	default:
		t.Skipf("this test needs %s", what)
	}
}

// goCommand returns the go command with some more variables in its environment. Its first build for another
// processor compiles the standard library again.
func goCommand(t *testing.T, variables []string, arguments ...string) *exec.Cmd {
	if testing.Short() {
		t.Skip("it compiles other builds")
	}
	cmd := exec.CommandContext(t.Context(), "go", arguments...)
	cmd.Env = append(os.Environ(), "GOGC=400") // compiling takes less time with fewer collections
	cmd.Env = append(cmd.Env, variables...)
	return cmd
}

var (
	forArm64   = []string{"GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0"}
	forAmd64V3 = []string{"GOARCH=amd64", "GOAMD64=v3", "CGO_ENABLED=0"}
)

// tail returns the end of a command's output, without the compiler's long listing that comes before an error.
func tail(output []byte) []byte { return output[max(0, len(output)-6000):] }

// expectGoldenFigures runs TestGoldenFigures in another build, given by environment variables and flags of go test.
func expectGoldenFigures(t *testing.T, variables []string, flags ...string) {
	t.Helper()
	arguments := append([]string{"test", "-vet=off", "-count=1", "-v", "-run=^TestGoldenFigures$"}, flags...)
	output, err := goCommand(t, variables, arguments...).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "--- PASS: TestGoldenFigures") {
		t.Errorf("%v\n%s", err, tail(output))
	}
}

func TestOtherBuildsGiveTheGoldenFigures(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the other builds are run from Linux on amd64")
	}
	t.Run("without FMA and AVX2", func(t *testing.T) {
		t.Parallel()
		expectGoldenFigures(t, []string{"GOAMD64=v1"}, "-exec=env GODEBUG=cpu.fma=off,cpu.avx2=off")
	})
	t.Run("portable", func(t *testing.T) {
		t.Parallel()
		expectGoldenFigures(t, nil, "-tags=portable")
	})
	t.Run("GOAMD64=v3", func(t *testing.T) {
		t.Parallel()
		needs(t, cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI2, "a processor with AVX2, FMA and BMI2")
		expectGoldenFigures(t, forAmd64V3)
	})
	t.Run("arm64", func(t *testing.T) {
		t.Parallel()
		emulator, err := exec.LookPath("qemu-aarch64")
		needs(t, err == nil, "qemu-aarch64, from the package qemu-user")
		expectGoldenFigures(t, forArm64, "-exec="+emulator, withListing)
	})
}
