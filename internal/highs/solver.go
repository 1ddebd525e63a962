package highs

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"time"
)

// The codes of the C interface.
const (
	callFailed    = -1
	integerColumn = 1
)

// A Solver holds one model. The first call that fails is remembered, and
// [Solver.Run] reports it.
type Solver struct {
	lib   *Library
	highs uintptr
	err   error
}

// running counts the calls of Go that have not ended.
var running atomic.Int64

// Go calls work in the background, on one thread of the system, and delivers its
// error. HiGHS keeps its workers for each calling thread, so a Solver must be
// made, used and closed within work, and all the solvers there must ask for the
// same number of threads.
func (lib *Library) Go(work func() error) <-chan error {
	done := make(chan error, 1)
	running.Add(1)
	go func() {
		runtime.LockOSThread()
		err := work()
		lib.resetScheduler(1)
		runtime.UnlockOSThread()
		running.Add(-1)
		done <- err
	}()
	return done
}

// Busy reports whether work that was given to [Library.Go] is still running.
func Busy() bool { return running.Load() > 0 }

// NewSolver returns a solver that prints nothing, with an empty model to minimise.
func (lib *Library) NewSolver(threads int) *Solver {
	s := &Solver{lib: lib, highs: lib.create()}
	s.Set("output_flag", false)
	s.Set("threads", threads)
	return s
}

// Close frees the solver.
func (s *Solver) Close() { s.lib.destroy(s.highs) }

func (s *Solver) check(what string, code int32) {
	if code == callFailed && s.err == nil {
		s.err = fmt.Errorf("HiGHS %s refused %s", s.lib.Version, what)
	}
}

// Set sets an option to a bool, an int, a float64 or a string.
func (s *Solver) Set(name string, value any) { s.check("the option "+name, s.set(name, value)) }

// Tune is Set for an option that affects only speed, and that some versions lack.
func (s *Solver) Tune(name string, value any) { s.set(name, value) }

func (s *Solver) set(name string, value any) int32 {
	switch v := value.(type) {
	case bool:
		if v {
			return s.lib.setBoolOption(s.highs, name, 1)
		}
		return s.lib.setBoolOption(s.highs, name, 0)
	case int:
		return s.lib.setIntOption(s.highs, name, int32(v))
	case float64:
		return s.lib.setDoubleOption(s.highs, name, v)
	case string:
		return s.lib.setOption(s.highs, name, v)
	}
	return callFailed
}

// SetTimeLeft limits the time of the next run.
func (s *Solver) SetTimeLeft(left time.Duration) {
	s.lib.zeroClocks(s.highs) // or the limit would count earlier runs too
	s.Set("time_limit", left.Seconds())
}

// Clear empties the model and keeps the options.
func (s *Solver) Clear() { s.check("to clear the model", s.lib.clearModel(s.highs)) }

// Forget drops the last run's solution and basis, and keeps the model.
func (s *Solver) Forget() { s.check("to drop its solution", s.lib.clearSolver(s.highs)) }

// A Column is a variable. Its bounds may be infinite.
type Column struct {
	Cost, Lower, Upper float64
	Integer            bool
}

// AddColumns appends variables to the model.
func (s *Solver) AddColumns(columns []Column) {
	first, n := s.lib.numCols(s.highs), len(columns)
	cost, lower, upper := make([]float64, n), make([]float64, n), make([]float64, n)
	var integers []int32
	for k, c := range columns {
		cost[k], lower[k], upper[k] = c.Cost, c.Lower, c.Upper
		if c.Integer {
			integers = append(integers, first+int32(k))
		}
	}
	s.check("the columns", s.lib.addCols(s.highs, int32(n), cost, lower, upper, 0, nil, nil, nil))
	s.MakeInteger(integers)
}

// MakeInteger restricts columns, listed in rising order, to whole values.
func (s *Solver) MakeInteger(columns []int32) {
	if len(columns) > 0 {
		kinds := slices.Repeat([]int32{integerColumn}, len(columns))
		s.check("the integer columns", s.lib.setIntegrality(s.highs, int32(len(columns)), columns, kinds))
	}
}

// Rows collects constraints for [Solver.AddRows]. The zero value holds none.
type Rows struct {
	lower, upper   []float64
	starts, column []int32
	value          []float64
}

// Begin starts the row lower <= terms <= upper.
func (r *Rows) Begin(lower, upper float64) {
	r.lower, r.upper = append(r.lower, lower), append(r.upper, upper)
	r.starts = append(r.starts, int32(len(r.column)))
}

// Term adds value × column to the last row, which must not hold that column yet.
func (r *Rows) Term(column int, value float64) {
	r.column, r.value = append(r.column, int32(column)), append(r.value, value)
}

// Len returns the number of rows.
func (r *Rows) Len() int { return len(r.starts) }

// AddRows appends the rows to the model, and empties them.
func (s *Solver) AddRows(r *Rows) {
	switch {
	case len(r.column) > math.MaxInt32:
		s.check("a model of this size", callFailed)
	case r.Len() > 0:
		s.check("the rows", s.lib.addRows(s.highs, int32(r.Len()), r.lower, r.upper, int32(len(r.column)), r.starts, r.column, r.value))
	}
	*r = Rows{}
}

// A Status says why a run ended.
type Status int32

// The statuses that are no failure, numbered as in the C interface.
const (
	Optimal     Status = 7
	Infeasible  Status = 8
	TimeLimit   Status = 13
	Interrupted Status = 17
)

// Run solves the model. The error is that of an earlier call, if any; a run that
// breaks down returns a Status without a name.
func (s *Solver) Run() (Status, error) {
	if s.err != nil {
		return 0, s.err
	}
	s.lib.run(s.highs) // the model's status tells more than the call's
	return Status(s.lib.modelStatus(s.highs)), nil
}

// Values returns the columns' values after a run that found a solution.
func (s *Solver) Values() []float64 {
	values := make([]float64, s.lib.numCols(s.highs))
	s.check("to give the solution", s.lib.solution(s.highs, values, nil, nil, nil))
	return values
}

// Objective returns the objective's value after a run that found a solution.
func (s *Solver) Objective() float64 { return s.lib.objective(s.highs) }

// Progress returns how far the last run on a model with integer columns got.
func (s *Solver) Progress() Progress {
	var p Progress
	if s.lib.doubleInfo(s.highs, "mip_dual_bound", &p.Bound) != 0 || s.lib.int64Info(s.highs, "mip_node_count", &p.Nodes) != 0 || p.Nodes < 0 {
		return Progress{Bound: math.Inf(-1)}
	}
	return p
}
