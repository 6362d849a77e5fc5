package vector

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "modmatrix", Family: family,
		Doc: "A modulation matrix: adds to each of many parameters a weighted sum of many modulators.",
		Params: `
			iresfn: the table for the modulated parameters
			imodfn: the table with the modulators
			iparmfn: the table with the parameters
			iweightfn: the table with the weights: for each modulator a row, with a weight for each parameter
			imods, iparms: the numbers of modulators and of parameters
			kupdate: while it is not 0, the weights follow their table; at 0 they stay as they were when it became 0`,
		Example: chords + "ilfos ftgen 0, 0, 2, -2, 0\niweights ftgen 0, 0, 8, -2, 10, 0, -20, 0, 0, 5, 30, 60\n" +
			"tablew poscil:k(1, 5), 0, ilfos\ntablew phasor:k(2), 1, ilfos\nmodmatrix ia, ilfos, ib, iweights, 2, 4, 0" + chord,
		Forms: writing("iresfn, imodfn, iparmfn, iweightfn, imods, iparms, kupdate", ugens.New[matrix]),
	})
}

type matrix struct {
	operands
	out, modulators, parameters, weights vector
	kept, sums                           []float64
	frozen                               bool
}

func (u *matrix) Init(c *ugens.Init) error {
	u.operands, u.frozen = operands{}, false
	rows, columns := u.count(c, 4), u.count(c, 5)
	u.out, u.modulators, u.parameters, u.weights = u.write(c, 0, columns), u.read(c, 1, rows), u.read(c, 2, columns), u.read(c, 3, rows*columns)
	u.kept, u.sums = u.alloc(c, float64(rows*columns)), u.alloc(c, float64(columns))
	return u.err
}

func (u *matrix) Process(b *ugens.Block) {
	if !u.hold(b) {
		return
	}
	weights, wasFrozen := u.weights.points(), u.frozen
	if u.frozen = b.At(6, 0) == 0; u.frozen {
		if !wasFrozen {
			copy(u.kept, weights)
		}
		weights = u.kept
	}
	copy(u.sums, u.parameters.points())
	for row, x := range u.modulators.points() {
		if x != 0 {
			simd.AddScaled(u.sums, weights[row*len(u.sums):][:len(u.sums)], x)
		}
	}
	copy(u.out.points(), u.sums)
}
