package note

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const (
		handle  = "\nicounter: the handle that cntCreate gave"
		created = "icounter cntCreate 4, 1\n"
		ticking = created + "kstep init 1\nif metro(12) == 1 then\n  kstep count icounter\nendif\n"
		plays   = "\nout oscili:a(.2, 110 * (2 + kstep))"
	)
	declare := func(name, doc, params, example string, form builtin.Form) {
		builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Params: params, Example: example + plays, Forms: []builtin.Form{form}})
	}
	playing := func(signature string, f func(*step.Call, *tally)) builtin.Form {
		return step.Playing(signature, builtin.Conducts, withTally(f))
	}
	declare("cntCreate", "Makes a counter that all notes share. It starts at 0, and goes to the other end of its range whenever it lies outside.", `
		icounter: its handle, from 0
		imax, imin: the ends of its range
		istep: what each count adds; negative to count down`,
		ticking, step.Once("icounter <- imax=1, imin=0, istep=1", builtin.Conducts, createTally))
	declare("count", "Gives the value of a counter and moves it on, in each period in which it is reached.", "kvalue: the count"+handle,
		ticking, playing("kvalue <- icounter=0", countOn))
	declare("count_i", "Gives the value of a counter and moves it on, when the note starts.", "ivalue: the count"+handle,
		created+"kstep = count_i(icounter) + count_i(icounter)", step.Once("ivalue <- icounter=0", builtin.Conducts, withTally(countOn)))
	declare("cntRead", "Gives the value of a counter without moving it. That is a step on from its last count, and may lie outside its range.",
		"kvalue: the counter's value"+handle, ticking+"kstep cntRead icounter",
		playing("kvalue <- icounter=0", func(c *step.Call, t *tally) { c.Set(0, t.value) }))
	declare("cntCycles", "Tells how often a counter has gone round.", "kcycles: the times that it has jumped to an end of its range"+handle,
		ticking+"kstep cntCycles icounter", playing("kcycles <- icounter=0", func(c *step.Call, t *tally) { c.Set(0, t.cycles) }))
	declare("cntReset", "Sets a counter to the low end of its range, in each period in which it is reached.", handle,
		ticking+"if metro(5) == 1 then\n  cntReset icounter\nendif", playing("<- icounter=0", func(_ *step.Call, t *tally) { t.value = t.low }))
	declare("cntState", "Gives the range and the step of a counter.", "kmax, kmin, kstep: as cntCreate got them"+handle,
		created+"kmax, kmin, kstep cntState icounter\nkstep += kmax - kmin", playing("kmax, kmin, kstep <- icounter=0", func(c *step.Call, t *tally) {
			c.Set(0, t.high)
			c.Set(1, t.low)
			c.Set(2, t.step)
		}))
	const deleted = "xdeleted: the handle, or -1 if there is no such counter\nxcounter: the handle that cntCreate gave"
	declare("cntDelete", "Frees a counter as the note plays, so that its handle can be given out again.", deleted,
		created+"kstep cntDelete icounter", step.Playing("kdeleted <- kcounter", builtin.Conducts, deleteTally))
	declare("cntDelete_i", "Frees a counter when the note starts, so that its handle can be given out again.", deleted,
		created+"kstep = cntDelete_i(icounter)", step.Once("ideleted <- icounter", builtin.Conducts, deleteTally))
}

const maxTallies = 1 << 20

// tally is one counter.
type tally struct {
	high, low, step, value, cycles float64
	inUse                          bool
}

// tallies are the counters of a piece, by handle.
type tallies struct {
	all       []tally
	firstFree int // no handle below it is free
}

func talliesOf(c *step.Call) *tallies {
	return ofPiece(c.Host, "counters", func() *tallies { return new(tallies) })
}

// find returns the counter with that handle, or nil.
func (ts *tallies) find(handle int) *tally {
	if handle < 0 || handle >= len(ts.all) || !ts.all[handle].inUse {
		return nil
	}
	return &ts.all[handle]
}

func withTally(f func(*step.Call, *tally)) step.Func {
	return func(c *step.Call) error {
		t := talliesOf(c).find(c.Int(0))
		if t == nil {
			return fmt.Errorf("there is no counter %g: make one with cntCreate", c.Float(0))
		}
		f(c, t)
		return nil
	}
}

func createTally(c *step.Call) error {
	ts := talliesOf(c)
	for ts.find(ts.firstFree) != nil {
		ts.firstFree++
	}
	if ts.firstFree == maxTallies {
		return fmt.Errorf("there are too many counters: the limit is %d", maxTallies)
	}
	if ts.firstFree == len(ts.all) {
		ts.all = append(ts.all, tally{})
	}
	ts.all[ts.firstFree] = tally{high: c.Float(0), low: c.Float(1), step: c.Float(2), inUse: true}
	c.Set(0, float64(ts.firstFree))
	return nil
}

func countOn(c *step.Call, t *tally) {
	if t.value > t.high {
		t.value, t.cycles = t.low, t.cycles+1
	} else if t.value < t.low {
		t.value, t.cycles = t.high, t.cycles+1
	}
	c.Set(0, t.value)
	t.value += t.step
}

func deleteTally(c *step.Call) error {
	ts, handle := talliesOf(c), c.Int(0)
	if t := ts.find(handle); t != nil {
		t.inUse, ts.firstFree = false, min(ts.firstFree, handle)
	} else {
		handle = -1
	}
	c.Set(0, float64(handle))
	return nil
}
