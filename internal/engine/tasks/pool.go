// Package tasks runs a graph of tasks on several threads. It knows nothing of sound. Each thread has a
// value of type W, which it lends to the tasks that it runs.
package tasks

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/simd/denormal"
)

// Task is work that runs once all the tasks that it comes after are finished.
type Task[W any] struct {
	run      func(W)  // nil for a task that only gathers others
	rank     int64    // the lowest runs first
	turn     *Task[W] // if set, the task does less work once that is finished
	waiting  int
	next     []*Task[W]
	finished atomic.Bool
}

// Finished reports whether the task has run.
func (t *Task[W]) Finished() bool { return t.finished.Load() }

// Prefer says that the task does less work once turn is finished.
func (t *Task[W]) Prefer(turn *Task[W]) { t.turn = turn }

// Pool runs tasks on its owner's thread, whenever that waits, and on further threads.
type Pool[W any] struct {
	size      int
	newWorker func() W
	onPanic   func(error)
	mu        sync.Mutex
	changed   sync.Cond
	ready     []*Task[W] // by falling rank
	idle      int        // threads that wait for a task
	running   int
	started   bool
	stopped   bool
	threads   sync.WaitGroup
}

// NewPool returns a pool of size threads, the owner's included. A task that panics counts as finished,
// after a call of onPanic.
func NewPool[W any](size int, newWorker func() W, onPanic func(error)) *Pool[W] {
	p := &Pool[W]{size: size, newWorker: newWorker, onPanic: onPanic}
	p.changed.L = &p.mu
	return p
}

// Group collects tasks that are submitted together.
type Group[W any] struct {
	pool  *Pool[W]
	rank  int64
	tasks []*Task[W]
	after [][]*Task[W]
}

// Begin opens a group. The tasks of a lower serial run first.
func (p *Pool[W]) Begin(serial int64) *Group[W] { return &Group[W]{pool: p, rank: serial << 24} }

// Add makes a task that comes after the given ones, of which any may be nil.
func (g *Group[W]) Add(run func(W), after ...*Task[W]) *Task[W] {
	t := &Task[W]{run: run, rank: g.rank + int64(len(g.tasks))}
	g.tasks, g.after = append(g.tasks, t), append(g.after, after)
	return t
}

// Delay makes t, a task of the group, come after further ones.
func (g *Group[W]) Delay(t *Task[W], after ...*Task[W]) {
	i := t.rank - g.rank
	g.after[i] = append(g.after[i], after...)
}

// Submit lets the tasks of the group run.
func (g *Group[W]) Submit() {
	p := g.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, t := range g.tasks {
		for _, before := range g.after[i] {
			if before != nil && !before.finished.Load() {
				before.next = append(before.next, t)
				t.waiting++
			}
		}
		if t.waiting == 0 {
			p.release(t)
		}
	}
	if !p.started {
		p.started = true
		for range p.size - 1 {
			p.threads.Go(func() { denormal.Flushed(func() { p.WorkUntil(p.newWorker(), nil) }) })
		}
	}
	p.changed.Broadcast()
}

func (p *Pool[W]) release(t *Task[W]) {
	if t.run == nil {
		p.finish(t)
		return
	}
	at, _ := slices.BinarySearchFunc(p.ready, t, func(a, b *Task[W]) int { return int(min(max(b.rank-a.rank, -1), 1)) })
	p.ready = slices.Insert(p.ready, at, t)
}

func (p *Pool[W]) finish(t *Task[W]) {
	t.finished.Store(true)
	for _, next := range t.next {
		if next.waiting--; next.waiting == 0 {
			p.release(next)
		}
	}
	t.run, t.next, t.turn = nil, nil, nil
}

// WorkUntil runs tasks until goal is finished, or for a nil goal until the pool stops.
func (p *Pool[W]) WorkUntil(w W, goal *Task[W]) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.stopped && (goal == nil || !goal.finished.Load()) {
		if len(p.ready) == 0 {
			if goal != nil && p.running == 0 {
				panic("tasks wait for each other")
			}
			p.idle++
			p.changed.Wait()
			p.idle--
			continue
		}
		p.runNext(w)
	}
}

// WorkWhileNeeded runs tasks until goal is finished, which it reports, or until some thread has nothing to do.
func (p *Pool[W]) WorkWhileNeeded(w W, goal *Task[W]) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !goal.finished.Load() && len(p.ready) > 0 && p.idle == 0 {
		p.runNext(w)
	}
	return goal.finished.Load()
}

func (p *Pool[W]) runNext(w W) {
	t := p.take()
	p.running++
	p.mu.Unlock()
	err := t.runOn(w)
	p.mu.Lock()
	if p.running--; err != nil {
		p.onPanic(err)
	}
	p.finish(t)
	p.changed.Broadcast()
}

// take removes the first ready task whose turn has come, or else the first that holds up such a task, or
// else the first. With several groups in flight each thread thus works through one of its own.
// While a thread sleeps, the small tasks are left to it, so that a long
// one need not wait for it to wake.
func (p *Pool[W]) take() *Task[W] {
	chosen, opens := len(p.ready)-1, false
	for i, t := range slices.Backward(p.ready) {
		if t.turn == nil && p.idle == 0 || t.inTurn() {
			chosen = i
			break
		}
		if !opens && slices.ContainsFunc(t.next, (*Task[W]).inTurn) {
			chosen, opens = i, true
		}
	}
	t := p.ready[chosen]
	p.ready = slices.Delete(p.ready, chosen, chosen+1)
	return t
}

func (t *Task[W]) inTurn() bool { return t.turn != nil && t.turn.finished.Load() }

func (t *Task[W]) runOn(w W) (err error) {
	defer Recover(&err)
	t.run(w)
	return nil
}

// Stop drops the tasks that have not begun, and waits for the rest.
func (p *Pool[W]) Stop() {
	p.mu.Lock()
	p.stopped = true
	p.changed.Broadcast()
	p.mu.Unlock()
	p.threads.Wait()
}
