package adaptive

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "HFM", Family: family, Own: true,
		Doc: "Adaptive FM by heterodyning: gives every partial of any sound the even sidebands of FM at its own pitch divided " +
			"by xratio. The pitch is tracked while xcps is 0. ifn replaces the modulator's sine. " +
			"There is no latency, or 64 frames if iover is 2, 4 or 8.",
		Params: sharedParams + `
			xindex: the index of modulation, in radians; 0 passes the input
			ifn: a table with one cycle of the modulator, from -1 to 1; 0 for a sine`,
		Example: "aflute = poscil:a(.3, 262) + poscil:a(.1, 524)\nout HFM(aflute, 1, line:a(0, p3, 5))",
		Forms:   []builtin.Form{{Signature: fmSignature, Prelude: tracking, New: modulating[heterodyneFM](fmArgs)}},
	})
}

// heterodyneFM is y = x cos(index sin(2 pi fm t)).
type heterodyneFM struct{ table *ugens.Table }

func (e *heterodyneFM) init(c *ugens.Init, _, _ int) (err error) {
	e.table, err = optionalTable(c, argTable)
	return err
}

func (e *heterodyneFM) shape(phases []float64) { sineOr(e.table, phases) }
func (*heterodyneFM) scale(_, _ []float64)     {}
func (*heterodyneFM) lateness() int            { return 0 }
func (*heterodyneFM) hear([][]float64)         {}

func (*heterodyneFM) apply(_ *ugens.Block, _, _ int, x, wave, depth []float64) {
	simd.Mul(wave, wave, depth)
	simd.Cos(wave, wave)
	simd.Mul(x, x, wave)
}
