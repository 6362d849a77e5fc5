package voice

import (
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
}

func (l *lanes) commonMapper(stop *plan.Stop) builtin.Mapper {
	if stop.Do != plan.Process || len(stop.Args) != 1 || stop.Op.Args[0].Fixed {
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
		case simd.DoStop, simd.DoSin:
			l.carryOut(&l.code.Stops[i.C], l.mappers[i.C])
		case simd.DoJoin:
			l.move(l.Registers, l.aside, l.waiting[l.At])
			l.Active, l.waiting[l.At] = l.Active|l.waiting[l.At], 0
		default:
			jumping := l.Jumping(i)
			l.move(l.aside, l.Registers, jumping)
			l.waiting[i.D] |= jumping
			for l.Active &^= jumping; l.Active == 0 && l.waiting[l.At+1] == 0; {
				l.At++
			}
		}
		l.At++
	}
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
	if stop.Do == plan.Process && mapper == nil {
		l.process(stop)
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
	case stop.Do == plan.Apply:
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

// process calls a unit of each active player, on that player's own memory.
func (l *lanes) process(stop *plan.Stop) {
	homes := l.code.Homes
	for lane, p := range l.players {
		if l.Active>>lane&1 == 0 || p.err != nil {
			continue
		}
		for _, r := range stop.Args {
			p.memory[homes[r]] = l.Registers[r][lane]
		}
		c, frames, start := &p.clock, p.tile.frames, l.Period*p.clock.Ksmps
		c.Origin, c.Frames = p.origin+int64(start), wire.Range{Lo: max(frames.Lo-start, 0), Hi: min(c.Ksmps, frames.Hi-start)}
		if p.units[stop.D].Process(&p.instance.blocks[stop.D]); c.Err != nil {
			p.err = p.unitFailure(stop.Op)
		}
		for _, r := range stop.Results {
			l.Registers[r][lane] = p.memory[homes[r]]
		}
	}
}
