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
		Example: "aflute = poscil:a(.3, 262) + poscil:a(.1, 524)\nout HFM(aflute, 1, line:a(0, p3, 5))",
		Forms:   []builtin.Form{{Signature: "aout <- ain, xratio, xindex, ifn=0, xcps=0, iover=1", Prelude: tracking, New: ugens.New[heterodyneFM]}},
	})
}

// heterodyneFM is y = x cos(index sin(2 pi fm t)).
type heterodyneFM struct {
	modulator
	shape *ugens.Table
}

func (u *heterodyneFM) Init(c *ugens.Init) (err error) {
	if u.shape, err = optionalTable(c, 3); err != nil {
		return err
	}
	return u.init(c)
}

func (u *heterodyneFM) Process(b *ugens.Block) {
	d, out := u.run(b), b.Out(0)
	for p, lane := range u.over.split(out, b.In(argInput)) {
		gain := u.sine(d, p, u.shape)
		simd.Cos(gain, gain)
		simd.Mul(lane, lane, gain)
	}
	u.over.join(out)
}
