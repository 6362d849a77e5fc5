package voice

import (
	"math"
	"math/bits"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
)

// lanes runs a region for several players with the same frames, an instruction at a time for all of them.
// Where their branches part, those that jump put their variables aside until the others arrive.
type lanes struct {
	simd.Machine
	code    *plan.Lanes
	players []*player
	aside   []simd.Register
	waiting []simd.LaneSet   // by instruction: who has jumped there
	mappers []builtin.Mapper // by stop: one that serves every player, or nil
}

func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// playLanes runs a region on a tile of each player.
func (w *Worker) playLanes(step *plan.Step, players []*player) {
	for _, p := range players {
		p.save(step.Borrowed)
	}
	l := &w.lanes
	l.load(step.Lanes, players)
	l.run()
	for lane, p := range slices.Backward(players) {
		for _, r := range l.code.Assigned {
			p.memory[l.code.Homes[r]] = l.Registers[r][lane]
		}
		p.restore(step.Borrowed)
	}
}

// load gives the spare lanes to the last player, so that they hold harmless numbers.
func (l *lanes) load(code *plan.Lanes, players []*player) {
	l.Budget = simd.Budget{Limit: min(players[0].voice.world.MaxLoops, uncheckedLoops)}
	l.code, l.players, l.Program, l.Every = code, players, code.Program, 1<<len(players)-1
	l.Registers, l.aside = resized(l.Registers, len(code.Homes)), resized(l.aside, len(code.Homes))
	l.Signals, l.waiting = resized(l.Signals, len(code.Signals)), resized(l.waiting, len(code.Program))
	for lane := range simd.Lanes {
		p := players[min(lane, len(players)-1)]
		s := p.beginSweep(&p.tile)
		l.At, l.Period, l.End, l.Active = 0, s.period, s.periods, l.Every
		for r, home := range code.Homes {
			if l.Registers[r][lane] = 0; home != plan.Nowhere {
				l.Registers[r][lane] = p.memory[home]
			}
		}
		for i, buffer := range code.Signals {
			l.Signals[i][lane] = (*[TileFrames]float64)(p.buffers[buffer])
		}
	}
	l.mappers = resized(l.mappers, len(code.Stops))
	for i := range code.Stops {
		l.mappers[i] = l.commonMapper(&code.Stops[i])
	}
	l.Rows = resized(l.Rows, len(code.Rows))
	l.findRows()
}

// uncheckedLoops is how many steps of a period's loops pass before the render is asked whether it has been cancelled.
const uncheckedLoops = 1 << 16

// findRows shows the machine the arrays as they are now, and the samples that sound in every period of the tile.
func (l *lanes) findRows() {
	for i, at := range l.code.Rows {
		stop, row := &l.code.Stops[at], &l.Rows[i]
		if row.Lo, row.Hi = 0, math.MaxInt32; stop.Do < plan.GetElement {
			frames, ksmps := l.players[0].tile.frames, l.players[0].clock.Ksmps
			row.Lo, row.Hi = float64(frames.Lo%ksmps), float64((frames.Hi-1)%ksmps+1)
		}
		for lane, p := range l.players {
			if stop.Do < plan.GetElement {
				row.Numbers[lane] = p.memory[stop.A:]
			} else if a := p.array(stop.A); len(a.Dims) == 1 {
				row.Numbers[lane], row.Hi = a.Numbers, min(row.Hi, float64(len(a.Numbers)))
			} else {
				row.Hi = 0
			}
		}
	}
}

func (l *lanes) commonMapper(stop *plan.Stop) builtin.Mapper {
	if stop.Do != plan.Process || len(stop.Args) != 1 || stop.Op.Args[0].Fixed || len(stop.Results) != 1 {
		return nil
	}
	m, ok := l.players[0].units[stop.D].(builtin.Mapper)
	if !ok || slices.ContainsFunc(l.players, func(p *player) bool { return !m.MapsLike(p.units[stop.D]) }) {
		return nil
	}
	return m
}

func (l *lanes) run() {
	for l.Run(); l.Period < l.End; l.Run() {
		switch i := &l.Program[l.At]; i.Action {
		case simd.DoRepeatIf, simd.DoRepeatUnless:
			l.repeat(i)
		case simd.DoStop, simd.DoSin, simd.DoLoad, simd.DoStore:
			l.carryOut(&l.code.Stops[i.C], l.mappers[i.C])
		case simd.DoJoin:
			l.move(l.Registers, l.aside, l.waiting[l.At])
			l.Active, l.waiting[l.At] = l.Active|l.waiting[l.At], 0
		default:
			l.part(l.Jumping(i), int(i.D))
		}
		l.At++
	}
}

// part makes some lanes wait at a join further on.
func (l *lanes) part(leaving simd.LaneSet, join int) {
	l.move(l.aside, l.Registers, leaving)
	l.waiting[join] |= leaving
	for l.Active &^= leaving; l.Active == 0 && l.waiting[l.At+1] == 0; {
		l.At++
	}
}

// repeat takes a jump back. The lanes that do not take it, or have failed, wait behind it.
func (l *lanes) repeat(jump *simd.Instruction) {
	l.Spent += int64(jump.B)
	world, jumping := l.players[0].voice.world, l.Jumping(jump)
	endless := l.Spent > world.MaxLoops || world.Halted.Load()
	for lane, p := range l.players {
		if endless && jumping>>lane&1 != 0 && p.err == nil {
			l.setClock(p)
			p.err, l.Limit = p.loopFailure(l.code.Stops[jump.C].Op), 0
		}
		if p.err != nil {
			jumping &^= 1 << lane
		}
	}
	if jumping == 0 {
		return
	}
	if jumping != l.Active {
		l.part(l.Active&^jumping, l.At+1)
	}
	l.At = int(jump.D) - 1
}

// index reads or writes a sample or an element in each active lane, and returns the lanes in which that needs the unit.
func (l *lanes) index(stop *plan.Stop) (left simd.LaneSet) {
	indices, values, frames := &l.Registers[stop.B], &l.Registers[stop.C], l.frames()
	for lane, p := range l.players {
		if l.Active>>lane&1 == 0 {
			continue
		}
		var place *float64
		if index := indices[lane%simd.Lanes]; stop.Do >= plan.GetElement {
			place = p.array(stop.A).Number(index)
		} else if frames.Holds(index) {
			place = &p.memory[int(stop.A)+int(index)]
		}
		switch {
		case place == nil:
			left |= 1 << lane
		case stop.Do == plan.GetSample || stop.Do == plan.GetElement:
			values[lane%simd.Lanes] = *place
		default:
			*place = values[lane%simd.Lanes]
		}
	}
	return left
}

// frames returns those of the present period, which are the same for every player.
func (l *lanes) frames() wire.Range {
	p := l.players[0]
	start := l.Period * p.clock.Ksmps
	return wire.Range{Lo: max(p.tile.frames.Lo-start, 0), Hi: min(p.clock.Ksmps, p.tile.frames.Hi-start)}
}

func (l *lanes) setClock(p *player) {
	p.clock.Origin, p.clock.Frames = p.origin+int64(l.Period*p.clock.Ksmps), l.frames()
}

func (l *lanes) move(to, from []simd.Register, set simd.LaneSet) {
	for ; set != 0; set &= set - 1 {
		lane := bits.TrailingZeros8(uint8(set)) % simd.Lanes
		for _, r := range l.code.Assigned {
			to[r][lane] = from[r][lane]
		}
	}
}

// carryOut does what the machine cannot.
func (l *lanes) carryOut(stop *plan.Stop, mapper builtin.Mapper) {
	switch {
	case stop.Direct:
		if left := l.index(stop); left != 0 {
			l.process(stop, left)
		}
		return
	case stop.Code != nil, stop.CallsUnit() && mapper == nil:
		l.process(stop, l.Active)
		return
	}
	result := &l.Registers[stop.Results[0]]
	if stop.Do == plan.LoadCell {
		for lane, p := range l.players {
			p.clock.Origin = p.origin + int64(l.Period*p.clock.Ksmps)
			result[lane] = p.load(&p.links[stop.A])
		}
		return
	}
	x := &l.Registers[stop.Args[0]]
	switch {
	case mapper != nil:
		mapper.Map(result[:], x[:])
	case stop.Do != plan.Func:
		for lane, y := range l.Registers[stop.Args[1]][:len(l.players)] {
			result[lane] = stop.Op.Code.Apply(x[lane], y)
		}
	case stop.Op.Form.Vector != nil:
		stop.Op.Form.Vector(result[:], x[:])
	default:
		for lane := range l.players {
			result[lane] = stop.Op.Form.Func(x[lane])
		}
	}
}

// process runs a unit or an instruction for each of some players, on that player's own memory.
func (l *lanes) process(stop *plan.Stop, set simd.LaneSet) {
	homes := l.code.Homes
	for lane, p := range l.players {
		if set>>lane&1 == 0 || p.err != nil {
			continue
		}
		for _, r := range stop.Args {
			p.memory[homes[r]] = l.Registers[r][lane]
		}
		if l.setClock(p); stop.Code != nil {
			p.err = p.exec(stop.Code, 0, &sweep{buffers: p.buffers, period: l.Period, periods: l.Period + 1})
		} else if p.units[stop.D].Process(&p.instance.blocks[stop.D]); p.clock.Err != nil {
			p.err = p.unitFailure(stop.Op)
		}
		for _, r := range stop.Results {
			l.Registers[r][lane] = p.memory[homes[r]]
		}
		if p.err != nil {
			l.Limit = 0 // the machine would keep it in a loop
		}
	}
	if len(l.Rows) > 0 && stop.Resizes {
		l.findRows()
	}
}
