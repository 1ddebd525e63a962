package lagrangian

import (
	"container/heap"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
)

// A task is a node that waits. It owns the subproblem of its parent, which has
// the multipliers to start from, unless that was given up to save memory.
type task struct {
	parent *bound.Subproblem
	bound.Decisions
	origin
}

// weight counts a subproblem as one, and one more for about each megabyte.
func weight(s *bound.Subproblem) int64 {
	if s == nil {
		return 0
	}
	return 1 + int64(cap(s.Entries)+cap(s.Terms)/2+cap(s.Links)+cap(s.Preferred)/8+cap(s.Joints)/2)>>14
}

// decisionBytes is the memory for tasks without a subproblem.
const decisionBytes = 64 << 20

// The queue holds few enough tasks to bound the memory, and enough that the
// search returns to good bounds and no worker waits.
const roomPerWorker = 16

// stackRoom is the weight that a worker's own tasks may have. Only large maps reach it.
const stackRoom = 128

// A queue shares tasks between workers, lowest bound first. Workers keep what
// does not fit on stacks of their own, which grow no deeper than the tree.
type queue struct {
	room    atomic.Int64 // how much more weight it wants
	bytes   atomic.Int64 // in the tasks' decisions
	waiting atomic.Int64 // workers without a task

	mutex   sync.Mutex
	changed sync.Cond
	tasks   taskHeap
	busy    int
	held    []bound.AtomicFloat // the least bound among each worker's own tasks
}

func newQueue(workers int) *queue {
	q := &queue{held: make([]bound.AtomicFloat, workers)}
	q.changed.L = &q.mutex
	q.room.Store(int64(roomPerWorker * workers))
	for id := range q.held {
		q.held[id].Store(math.Inf(1))
	}
	return q
}

func (q *queue) hasRoom() bool { return q.room.Load() > 0 }

func (q *queue) hasRoomForDecisions() bool { return q.bytes.Load() < decisionBytes }

func (t *task) size() int64 { return int64(unsafe.Sizeof(*t)) + int64(len(t.Status)) }

// starving reports whether a worker is waiting for a task.
func (q *queue) starving() bool { return q.waiting.Load() > 0 && q.bytes.Load() == 0 }

func (q *queue) put(t task) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	heap.Push(&q.tasks, t)
	q.room.Add(-weight(t.parent))
	q.bytes.Add(t.size())
	q.changed.Signal()
}

// take waits for a task, for which the worker answers until it calls leave. It
// returns false when there is none and nobody can make one.
func (q *queue) take(worker int) (task, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.tasks) == 0 {
		if q.busy == 0 {
			return task{}, false
		}
		q.waiting.Add(1)
		q.changed.Wait()
		q.waiting.Add(-1)
	}
	t := heap.Pop(&q.tasks).(task)
	q.room.Add(weight(t.parent))
	q.bytes.Add(-t.size())
	q.busy++
	q.held[worker].Store(t.Bound)
	return t, true
}

// hold records the least bound among the worker's tasks.
func (q *queue) hold(worker int, least float64) { q.held[worker].Store(least) }

// leave ends the work on a taken task. What the worker still holds stays open.
func (q *queue) leave() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.busy--; q.busy == 0 {
		q.changed.Broadcast()
	}
}

// bound returns the least bound of all open nodes, or +Inf.
func (q *queue) bound() float64 {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	least := math.Inf(1)
	if len(q.tasks) > 0 {
		least = q.tasks[0].Bound
	}
	for id := range q.held {
		least = min(least, q.held[id].Load())
	}
	return least
}

type taskHeap []task

func (h taskHeap) Len() int           { return len(h) }
func (h taskHeap) Less(a, b int) bool { return h[a].Bound < h[b].Bound }
func (h taskHeap) Swap(a, b int)      { h[a], h[b] = h[b], h[a] }
func (h *taskHeap) Push(t any)        { *h = append(*h, t.(task)) }

func (h *taskHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	*h = slices.Delete(*h, last, last+1)
	return t
}
