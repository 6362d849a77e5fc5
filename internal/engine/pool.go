package engine

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fmrender/fmrender/internal/simd/denormal"
)

// task is work that runs once all the tasks that it comes after are finished.
type task struct {
	run      func(*worker) // nil for a task that only gathers others
	rank     int64         // the lowest runs first
	turn     *task         // if set, the task does less work once that is finished
	waiting  int
	next     []*task
	finished atomic.Bool
}

// pool runs tasks on the scheduler's thread, whenever that waits, and on further threads.
type pool struct {
	engine   *engine
	mu       sync.Mutex
	changed  sync.Cond
	ready    []*task       // by falling rank
	idle     int           // threads that wait for a task
	changes  atomic.Uint64 // counts the announcements
	spinning bool          // one thread waits without sleeping
	started  bool
	stopped  bool
	panic    error
	threads  sync.WaitGroup
}

func newPool(e *engine) *pool {
	p := &pool{engine: e}
	p.changed.L = &p.mu
	return p
}

// taskGroup collects the tasks of one stretch.
type taskGroup struct {
	pool  *pool
	rank  int64
	tasks []*task
	after [][]*task
}

func (p *pool) begin(serial int64) *taskGroup { return &taskGroup{pool: p, rank: serial << 24} }

// add makes a task that comes after the given ones, of which any may be nil.
func (g *taskGroup) add(run func(*worker), after ...*task) *task {
	t := &task{run: run, rank: g.rank + int64(len(g.tasks))}
	g.tasks, g.after = append(g.tasks, t), append(g.after, after)
	return t
}

// delay makes t, a task of the group, come after further ones.
func (g *taskGroup) delay(t *task, after ...*task) {
	i := t.rank - g.rank
	g.after[i] = append(g.after[i], after...)
}

func (g *taskGroup) submit() {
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
		for range p.engine.Threads - 1 {
			p.threads.Go(func() { denormal.Flushed(func() { p.workUntil(p.engine.newWorker(), nil) }) })
		}
	}
	p.announce()
}

func (p *pool) release(t *task) {
	if t.run == nil {
		p.finish(t)
		return
	}
	at, _ := slices.BinarySearchFunc(p.ready, t, func(a, b *task) int { return int(min(max(b.rank-a.rank, -1), 1)) })
	p.ready = slices.Insert(p.ready, at, t)
}

func (p *pool) finish(t *task) {
	t.finished.Store(true)
	for _, next := range t.next {
		if next.waiting--; next.waiting == 0 {
			p.release(next)
		}
	}
	t.run, t.next, t.turn = nil, nil, nil
}

// workUntil runs tasks until goal is finished, or for a nil goal until the pool stops.
func (p *pool) workUntil(w *worker, goal *task) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.stopped && (goal == nil || !goal.finished.Load()) {
		if len(p.ready) == 0 {
			p.idle++
			p.awaitChange()
			p.idle--
			continue
		}
		t := p.take()
		p.mu.Unlock()
		err := t.runOn(w)
		p.mu.Lock()
		if err != nil && p.panic == nil {
			p.panic = err
			p.engine.halted.Store(true)
		}
		p.finish(t)
		p.announce()
	}
}

// spinTime is how long one thread stays awake for a task. A core that has gone to sleep is slow to come
// back, above all in a virtual machine.
const spinTime = 400 * time.Microsecond

// awaitChange is called with the lock held, and returns with it after the next announcement.
func (p *pool) awaitChange() {
	seen := p.changes.Load()
	if !p.spinning && p.engine.Threads <= runtime.GOMAXPROCS(0) {
		p.spinning = true
		p.mu.Unlock()
		for start, waited := time.Now(), time.Duration(0); p.changes.Load() == seen && waited < spinTime; {
			waited = time.Since(start)
		}
		p.mu.Lock()
		p.spinning = false
	}
	if p.changes.Load() == seen {
		p.changed.Wait()
	}
}

func (p *pool) announce() {
	p.changes.Add(1)
	p.changed.Broadcast()
}

// take removes the first ready task whose turn has come, or else the first that holds up such a task, or
// else the first. With several stretches in flight each thread thus works through one of its own, and
// adds straight to its streams. While a thread sleeps, the small tasks are left to it, so that a long
// note need not wait for it to wake.
func (p *pool) take() *task {
	chosen, opens := len(p.ready)-1, false
	for i, t := range slices.Backward(p.ready) {
		if t.turn == nil && p.idle == 0 || t.inTurn() {
			chosen = i
			break
		}
		if !opens && slices.ContainsFunc(t.next, (*task).inTurn) {
			chosen, opens = i, true
		}
	}
	t := p.ready[chosen]
	p.ready = slices.Delete(p.ready, chosen, chosen+1)
	return t
}

func (t *task) inTurn() bool { return t.turn != nil && t.turn.finished.Load() }

func (t *task) runOn(w *worker) (err error) {
	defer recoverInto(&err)
	t.run(w)
	return nil
}

func (p *pool) stop() {
	p.mu.Lock()
	p.stopped = true
	p.announce()
	p.mu.Unlock()
	p.threads.Wait()
}
