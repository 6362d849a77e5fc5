package batch

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

const maxRenders = 1_000_000_000

// Shard is part Index, from 1, of Count parts of the work. The zero Shard is all of it.
type Shard struct{ Index, Count int }

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	i, n, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(i)
	count, errCount := strconv.Atoi(n)
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return Shard{}, errors.New("write it as I/N, with I from 1 to N")
	}
	return Shard{index, count}, nil
}

// has deals the renders out in turn.
func (s Shard) has(position int) bool { return s.Count == 0 || position%s.Count == s.Index-1 }

// Plan is every piece with every combination of the sweeps' values.
type Plan struct {
	Pieces []Piece
	Sweeps []Sweep
	Shard  Shard
}

// render is one piece with one combination.
type render struct {
	piece  Piece
	name   string // of the output, without its extension
	macros map[string]string
}

// Check refuses a plan that cannot be carried out.
func (p Plan) Check() error {
	total := float64(len(p.Pieces))
	for i, s := range p.Sweeps {
		if slices.ContainsFunc(p.Sweeps[:i], func(other Sweep) bool { return other.Name == s.Name }) {
			return fmt.Errorf("%s is swept twice; give all its values in one list", s.Name)
		}
		total *= float64(len(s.Values))
	}
	if total > maxRenders {
		return fmt.Errorf("the sweeps make %.3g renders, and the most is %d", total, maxRenders)
	}
	return nil
}

func (p Plan) combinations() int {
	n := 1
	for _, s := range p.Sweeps {
		n *= len(s.Values)
	}
	return n
}

// Len returns the number of renders in the shard.
func (p Plan) Len() int {
	total := len(p.Pieces) * p.combinations()
	if p.Shard.Count == 0 {
		return total
	}
	if p.Shard.Index > total {
		return 0
	}
	return (total-p.Shard.Index)/p.Shard.Count + 1
}

// renders yields those of every shard, with their positions. The last sweep varies fastest.
func (p Plan) renders() iter.Seq2[int, render] {
	return func(yield func(int, render) bool) {
		each := p.combinations()
		for position := range len(p.Pieces) * each {
			r := render{piece: p.Pieces[position/each], macros: map[string]string{}}
			r.name = r.piece.Name
			stride := each
			for _, s := range p.Sweeps {
				stride /= len(s.Values)
				i := position / stride % len(s.Values)
				r.macros[s.Name] = s.Values[i]
				r.name += "_" + s.Name + "=" + s.labels[i]
			}
			if !yield(position, r) {
				return
			}
		}
	}
}
