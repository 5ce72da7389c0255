package bench

import (
	"fmt"
	"os"
	"runtime"
	"strings"
)

func describeMachine() string {
	machine := fmt.Sprintf("%d cores, %s/%s, %s", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	info, _ := os.ReadFile("/proc/cpuinfo") // where there is none, the processor goes unnamed
	for line := range strings.Lines(string(info)) {
		if name, model, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == "model name" {
			return strings.TrimSpace(model) + ", " + machine
		}
	}
	return machine
}

// cpuTicks is the time that the machine has worked, and the time that it wanted to while its hypervisor ran another.
type cpuTicks struct{ worked, stolen float64 }

// readCPUTicks gives zeros except on Linux.
func readCPUTicks() cpuTicks {
	stat, _ := os.ReadFile("/proc/stat")
	return parseCPUTicks(string(stat))
}

func parseCPUTicks(stat string) cpuTicks {
	var user, nice, system, idle, waiting, irq, softIRQ, stolen float64
	_, _ = fmt.Sscanf(stat, "cpu %f %f %f %f %f %f %f %f", &user, &nice, &system, &idle, &waiting, &irq, &softIRQ, &stolen)
	return cpuTicks{user + nice + system + irq + softIRQ, stolen}
}

func (t cpuTicks) stolenPctSince(before cpuTicks) float64 {
	worked, stolen := t.worked-before.worked, t.stolen-before.stolen
	return 100 * stolen / max(1, worked+stolen)
}
