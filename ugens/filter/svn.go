package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("svn", "A state-variable filter whose integrators saturate, by tanh or by a curve in a table.", `
			xQ: the quality, from 0.5 up
			kdrive: the overdrive, from 0, which is linear, to about 1; as in Csound, it is milder without inm if xcf or xQ is an audio signal
			ifn: a table with the curve, whose middle stands for 0; 0 for tanh
			inm: a table of gains that make up for the curve at each drive, as GEN04 gives; 0 for none
			imx: the input at the end of ifn, above 0`+cutoffParam+outputParams,
		saw+"ahigh, alow, aband, anotch svn asaw, expon:k(3000, p3, 200), 3, .1\nout alow / 2 + aband / 4 + ahigh / 8 + anotch / 8",
		builtin.Form{Signature: "ahp, alp, abp, abr <- asig, xcf, xQ, kdrive, ifn=0, inm=0, imx=1, iskip=0", New: ugens.New[drivenTwoPole]})
}

// drivenTwoPole solves its loop as the linear filter does, and then bends the input of each integrator.
type drivenTwoPole struct {
	twoPole
	curve, gains      *ugens.Table
	fullScale, domain float64
	before, after     float64 // the gains round the curve
}

func (u *drivenTwoPole) Init(c *ugens.Init) (err error) {
	if c.Float(7) == 0 {
		u.s1, u.s2 = 0, 0
	}
	u.watch(c, 1, 3)
	u.curve, u.gains, u.fullScale, u.domain = nil, nil, c.ZeroDBFS, c.Float(6)
	if c.Float(4) != 0 {
		u.curve, err = c.Table(c.Float(4))
	}
	if err == nil && c.Float(5) != 0 {
		u.gains, err = c.Table(c.Float(5))
	}
	return err
}

func (u *drivenTwoPole) Process(b *ugens.Block) { u.play(b, u) }

func (u *drivenTwoPole) tune() { u.damp(1 / max(u.control[1], 0.5)) }

// along reads a table at a share of its length.
func along(t *ugens.Table, share float64) float64 {
	at := share * float64(t.Len())
	switch {
	case at >= float64(t.Len()):
		return t.Data[t.Len()]
	case at > 0:
		return simd.Between(t.Data, int(at), at-math.Floor(at))
	}
	return t.Data[0]
}

func (u *drivenTwoPole) bend(x float64) float64 {
	switch {
	case u.control[2] <= 0:
		return x
	case u.curve == nil:
		return u.after * saturateFully(x*u.before)
	}
	return u.after * along(u.curve, 0.5+float64(x*u.before))
}

func (u *drivenTwoPole) run(lo, hi int) {
	switch drive := u.control[2]; {
	case u.curve == nil && u.audio:
		u.before, u.after = drive, 1/drive
	case u.curve == nil:
		u.before, u.after = 8*drive, 1/(8*drive)
	case u.gains == nil && u.audio:
		u.before, u.after = drive/(2*u.domain), 1/drive
	case u.gains == nil:
		u.before, u.after = drive, 1/(2*drive*u.domain)
	default:
		share := 0.0
		if drive/u.domain > 0 {
			share = min(drive/u.domain, 1)
		}
		u.before, u.after = share/2, u.gains.Data[int(share*float64(u.gains.Len()))]
	}
	u.before, u.after = u.before/u.fullScale, u.after*u.fullScale
	s1, s2 := u.s1, u.s2
	for i := lo; i < hi; i++ {
		high := float64((u.in[i] - s2 - float64(u.loss*s1)) * u.scale)
		rise := float64(u.g * u.bend(high))
		band := rise + s1
		climb := float64(u.g * u.bend(band))
		low := climb + s2
		s1, s2 = band+rise, low+climb
		u.out[0][i], u.out[1][i], u.out[2][i], u.out[3][i] = high, low, band, high+low
	}
	u.s1, u.s2 = s1, s2
}
