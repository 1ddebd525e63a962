package main

import (
	"encoding/json"
	"flag"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/ask"
)

var (
	jobInstance = flag.String("job-instance", "--size 150x150 -p 13 --delta 1", "the flags of pupgen random for BenchmarkJob")
	jobParts    = flag.Int("job-parts", 256, "the number of parts for BenchmarkJob")
)

// BenchmarkJob sets the CPU time of a job against that of one search. Each part
// is a process of its own. They run one after the other, so the speed-ups are
// computed, for tasks that each take the next core to fall free.
func BenchmarkJob(b *testing.B) {
	dir := b.TempDir()
	inst, folder := filepath.Join(dir, "inst.txt"), filepath.Join(dir, "job")
	spend := func(args ...string) (seconds float64, out []byte) {
		command := exec.CommandContext(b.Context(), "pupgen", args...) // TestMain puts it on PATH
		out, err := command.Output()
		if err != nil {
			b.Fatalf("pupgen %v: %v: %s", args, err, out)
		}
		return (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), out
	}
	result := func(args ...string) (seconds float64, r ask.Run) {
		seconds, out := spend(append(args, "--json", "--threads", "1")...)
		if err := json.Unmarshal(out, &r); err != nil {
			b.Fatal(err)
		}
		return seconds, r
	}
	spend(append([]string{"random", "-o", inst}, strings.Fields(*jobInstance)...)...)
	whole, want := result("solve", inst)
	split, _ := spend("split", inst, "--parts", strconv.Itoa(*jobParts), "-o", folder, "--threads", "1")
	parts, sum := make([]float64, *jobParts), 0.0
	for k := range parts {
		parts[k], _ = spend("work", folder, "--part", strconv.Itoa(k+1), "--threads", "1")
		sum += parts[k]
	}
	merge, got := result("merge", folder)
	if *got.Objective < *want.Bound || *want.Objective < *got.Bound {
		b.Fatalf("the job ends at %v, and one search at %v", *got.Objective, *want.Objective)
	}
	b.Logf("one search: %.1f s of CPU, %d nodes", whole, want.Nodes)
	b.Logf("the job: %d nodes; split %.2f s, parts %.1f s (%.2f to %.2f s each), merge %.2f s", got.Nodes, split, sum, slices.Min(parts), slices.Max(parts), merge)
	b.Logf("CPU ratio: %.2f", (split+sum+merge)/whole)
	for _, cores := range []int{16, 64, 256} {
		span := makespan(parts, cores)
		b.Logf("computed speed-up on %d cores: %.1f, or %.1f with split and merge on one core", cores, whole/span, whole/(split+span+merge))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric((split+sum+merge)/whole, "cpu-ratio")
}

// makespan returns when the last task ends, if they start in their order.
func makespan(tasks []float64, cores int) float64 {
	free := make([]float64, cores)
	for _, seconds := range tasks {
		free[slices.Index(free, slices.Min(free))] += seconds
	}
	return slices.Max(free)
}
