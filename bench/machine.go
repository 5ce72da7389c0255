package bench

import (
	"fmt"
	"os"
	"runtime"
	"strings"
)

// describeMachine names the processor, its cores, the system and the version of Go.
func describeMachine() string {
	machine := fmt.Sprintf("%d cores, %s/%s, %s", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	info, _ := os.ReadFile("/proc/cpuinfo") // Without this file the processor goes unnamed.
	for line := range strings.Lines(string(info)) {
		if name, model, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == "model name" {
			return strings.TrimSpace(model) + ", " + machine
		}
	}
	return machine
}

// cpuTicks is the machine's processor time. Stolen time is time that it wanted, but that its hypervisor gave to
// another machine.
type cpuTicks struct{ worked, stolen float64 }

// readCPUTicks returns the ticks since the machine booted, or zeros on any system but Linux.
func readCPUTicks() cpuTicks {
	stat, _ := os.ReadFile("/proc/stat")
	return parseCPUTicks(string(stat))
}

func parseCPUTicks(stat string) cpuTicks {
	var user, nice, system, idle, waiting, irq, softIRQ, stolen float64
	_, _ = fmt.Sscanf(stat, "cpu %f %f %f %f %f %f %f %f", &user, &nice, &system, &idle, &waiting, &irq, &softIRQ,
		&stolen)
	return cpuTicks{user + nice + system + irq + softIRQ, stolen}
}

// plusSince returns t plus the ticks that passed between two readings.
func (t cpuTicks) plusSince(before, now cpuTicks) cpuTicks {
	return cpuTicks{t.worked + now.worked - before.worked, t.stolen + now.stolen - before.stolen}
}

func (t cpuTicks) stolenPct() float64 { return 100 * t.stolen / max(1, t.worked+t.stolen) }

// memory is a process's resident memory in MB, now and at its peak so far.
type memory struct{ resident, peak float64 }

// readMemory returns a process's memory, or zeros on any system but Linux.
func readMemory(pid int) (m memory) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	for line := range strings.Lines(string(status)) {
		_, _ = fmt.Sscanf(line, "VmRSS: %f", &m.resident)
		_, _ = fmt.Sscanf(line, "VmHWM: %f", &m.peak)
	}
	const perKiB = 1024 / 1e6
	return memory{m.resident * perKiB, m.peak * perKiB}
}
