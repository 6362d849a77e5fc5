package plan

import "slices"

// The nanoseconds that a pipe costs each part in a tile.
const (
	audioPipeTime    = 2_500
	spectrumPipeTime = 8_000
)

// mostShare is the most that the slower part may take of the time of the whole. Two threads often share a core.
const mostShare = 0.7

// Halve divides the path where two threads, one a stretch behind the other, share its work most evenly.
// times gives the nanoseconds of a tile for each operation, by its index. The result is nil if that gains little.
func (p *Path) Halve(times []int64) *Division {
	if !p.Divisible() {
		return nil
	}
	g := (&graph{Path: p, pipesSpectra: true}).build(p.ties(nil))
	joints := g.gatherJoints()
	var total, front int64
	for _, op := range p.Ops {
		total += times[op.Index]
	}
	cut, least := 0, int64(mostShare*float64(total))
	opened := g.pipesOpened()
	for i, pipes, jointEnd := 0, int64(0), 0; i < len(g.groups)-1; i++ {
		for _, n := range g.groups[i] {
			for _, op := range n.ops {
				front += times[op.Index]
			}
		}
		pipes, jointEnd = pipes+opened[i], max(jointEnd, i+joints[i])
		if slower := max(front, total-front) + pipes; slower < least && i+1 >= jointEnd {
			cut, least = i+1, slower
		}
	}
	if cut == 0 {
		return nil
	}
	return g.cut(slices.Concat(slices.Repeat([]bool{true}, cut), make([]bool, len(g.groups)-cut)))
}

// pipesOpened returns how much more time the pipes of a cut after each group take than those of one before it.
func (g *graph) pipesOpened() []int64 {
	opened, lastRead := make([]int64, len(g.groups)), map[*value]int{}
	pipe := func(from, to int, time int64) { opened[from], opened[to] = opened[from]+time, opened[to]-time }
	for _, n := range g.nodes {
		for _, from := range n.in {
			lastRead[from] = max(lastRead[from], n.group)
		}
		if n.lendsTo != nil {
			pipe(n.group, n.lendsTo.group, spectrumPipeTime)
		}
	}
	for from, last := range lastRead {
		pipe(from.by.group, last, audioPipeTime*int64(from.v.Width)/int64(g.Ksmps))
	}
	return opened
}

// Timed returns a copy of a region's period in which the engine times each unit that has audio or an f-signal.
func Timed(period []Instr) []Instr {
	timed := slices.Clone(period)
	for i, in := range timed {
		if in.Do == Process && (in.Op.Audio || in.Op.changesObjects()) {
			timed[i].Do = TimedProcess
		}
	}
	return timed
}
