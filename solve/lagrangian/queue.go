package lagrangian

import (
	"container/heap"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A task is a node that waits: its parent's subproblem, with the statuses of
// the node itself.
type task struct {
	parent *subproblem
	origin
}

// The queue holds few enough tasks to bound the memory, and enough that the
// search returns to good bounds and no worker waits.
const roomPerWorker = 16

// A queue shares tasks between workers, lowest bound first. Workers keep what
// does not fit on stacks of their own, which grow no deeper than the tree.
type queue struct {
	room     atomic.Int64 // how much more weight it wants
	capacity int64
	waiting  atomic.Int64 // workers without a task

	mutex   sync.Mutex
	changed sync.Cond
	tasks   taskHeap
	busy    int
	held    []atomicFloat // the least bound among each worker's own tasks
}

func newQueue(workers int) *queue {
	q := &queue{capacity: int64(roomPerWorker * workers), held: make([]atomicFloat, workers)}
	q.changed.L = &q.mutex
	q.room.Store(q.capacity)
	for id := range q.held {
		q.held[id].store(math.Inf(1))
	}
	return q
}

func (q *queue) hasRoom() bool { return q.room.Load() > 0 }

// starving reports whether a worker is waiting for a task.
func (q *queue) starving() bool { return q.waiting.Load() > 0 && q.room.Load() == q.capacity }

func (q *queue) put(t task) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	heap.Push(&q.tasks, t)
	q.room.Add(-t.parent.weight())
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
	q.room.Add(t.parent.weight())
	q.busy++
	q.held[worker].store(t.bound)
	return t, true
}

// hold records the least bound among the worker's tasks.
func (q *queue) hold(worker int, bound float64) { q.held[worker].store(bound) }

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
	bound := math.Inf(1)
	if len(q.tasks) > 0 {
		bound = q.tasks[0].bound
	}
	for id := range q.held {
		bound = min(bound, q.held[id].load())
	}
	return bound
}

type taskHeap []task

func (h taskHeap) Len() int           { return len(h) }
func (h taskHeap) Less(a, b int) bool { return h[a].bound < h[b].bound }
func (h taskHeap) Swap(a, b int)      { h[a], h[b] = h[b], h[a] }
func (h *taskHeap) Push(t any)        { *h = append(*h, t.(task)) }

func (h *taskHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	*h = slices.Delete(*h, last, last+1)
	return t
}
