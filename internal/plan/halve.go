package plan

import "slices"

const (
	pipeTime  = 2_000 // the nanoseconds that a pipe for audio or an f-signal costs each part in a tile
	mostShare = 0.8   // of the time of the whole, for the slower part
)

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
	for i, pipes, jointEnd := 0, 0, 0; i < len(g.groups)-1; i++ {
		for _, n := range g.groups[i] {
			for _, op := range n.ops {
				front += times[op.Index]
			}
		}
		pipes, jointEnd = pipes+opened[i], max(jointEnd, i+joints[i])
		if slower := max(front, total-front) + pipeTime*int64(pipes); slower < least && i+1 >= jointEnd {
			cut, least = i+1, slower
		}
	}
	if cut == 0 {
		return nil
	}
	return g.cut(slices.Concat(slices.Repeat([]bool{true}, cut), make([]bool, len(g.groups)-cut)))
}

// pipesOpened returns how many more pipes for audio or f-signals a cut after each group needs than one before it.
func (g *graph) pipesOpened() []int {
	opened, lastRead := make([]int, len(g.groups)), map[*value]int{}
	for _, n := range g.nodes {
		for v, from := range n.in {
			if v.audio() {
				lastRead[from] = max(lastRead[from], n.group)
			}
		}
		if n.lendsTo != nil {
			opened[n.group]++
			opened[n.lendsTo.group]--
		}
	}
	for from, last := range lastRead {
		opened[from.by.group]++
		opened[last]--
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
