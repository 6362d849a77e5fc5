package orchestra

import (
	"cmp"
	"math"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
	"github.com/fmrender/fmrender/ugens"
)

// headerLimits gives the range of each value of the header.
var headerLimits = map[string]struct{ low, high float64 }{
	"sr": {1, 1e7}, "kr": {1e-3, 1e7}, "ksmps": {1, maxKsmps}, "nchnls": {1, 1024}, "nchnls_i": {0, 1024},
	"0dbfs": {1e-30, 1e30}, "A4": {1e-3, 1e6},
}

const (
	defaultSR = 44100
	defaultKR = 4410
	maxKsmps  = 1 << 20
)

// header works out the header and returns the other statements. As in Csound, the last
// assignment to a name counts, wherever it stands.
func (c *compiler) header(setup []*syntax.Statement, opts front.OrchestraOptions) (rest []*syntax.Statement) {
	c.reserved = map[string]float64{"sr": defaultSR, "kr": defaultKR, "ksmps": 10, "nchnls": 1, "nchnls_i": 1, "0dbfs": 32768, "A4": 440}
	given := map[string]float64{}
	rates := &syntax.Expr{} // the last statement about sr, kr or ksmps
	for _, st := range setup {
		if len(st.Results) != 1 || !c.isReserved(st.Results[0].Text) {
			rest = append(rest, st)
			continue
		}
		name := st.Results[0].Text
		if name == "sr" || name == "kr" || name == "ksmps" {
			rates = wordAt(st.Results[0].Word)
		}
		if !st.Broken {
			c.attempt(func() { given[name] = c.headerValue(st); c.reserved[name] = given[name] })
		}
	}
	h := ugens.Header{
		Channels: cmp.Or(opts.Channels, int(c.reserved["nchnls"])),
		ZeroDBFS: cmp.Or(opts.ZeroDBFS, c.reserved["0dbfs"]),
		A4:       c.reserved["A4"],
	}
	h.InputChannels = cmp.Or(opts.InputChannels, int(given["nchnls_i"]), h.Channels)
	h.SR, h.Ksmps = c.rates(given["sr"], given["kr"], math.Floor(given["ksmps"]+1e-9), opts, rates)
	c.program.Header = h
	c.reserved = map[string]float64{
		"sr": h.SR, "kr": h.SR / float64(h.Ksmps), "ksmps": float64(h.Ksmps), "nchnls": float64(h.Channels),
		"nchnls_i": float64(h.InputChannels), "0dbfs": h.ZeroDBFS, "A4": h.A4,
	}
	return rest
}

func (c *compiler) isReserved(name string) bool {
	_, ok := c.reserved[name]
	return ok
}

func (c *compiler) headerValue(st *syntax.Statement) float64 {
	name := st.Results[0].Text
	if st.Verb.Text != "=" || len(st.Args) != 1 {
		d := c.report(wordAt(st.Verb), "%s is set with = and one number", name)
		if len(st.Args) == 2 {
			d.Hint = decimalComma
		}
		abandon()
	}
	v := c.newBody("", st.Verb.Offset).newScope(nil).expr(st.Args[0], nil)
	if !v.Const || v.Type != iType {
		c.fail(st.Args[0], "", "%s must be a constant number", name)
	}
	if limit := headerLimits[name]; !(v.Value >= limit.low && v.Value <= limit.high) {
		c.fail(st.Args[0], "", "%s is %g, outside its limits of %g to %g", name, v.Value, limit.low, limit.high)
	}
	return v.Value
}

// rates settles sr and ksmps from the header, where zero is absent, and then from the options.
func (c *compiler) rates(sr, kr, ksmps float64, opts front.OrchestraOptions, at *syntax.Expr) (float64, int) {
	overridden := opts.KR != 0 || opts.Ksmps != 0
	switch {
	case sr == 0:
		sr = cmp.Or(kr*ksmps, defaultSR)
	case kr != 0 && ksmps != 0 && math.Abs(kr*ksmps-sr) > 1e-4*sr && !overridden:
		c.report(at, "sr = %g, kr = %g and ksmps = %g disagree: sr must be kr times ksmps", sr, kr, ksmps).Hint =
			"leave out kr, which follows from the other two"
	}
	if ksmps == 0 {
		ksmps = sr / cmp.Or(kr, defaultKR)
	}
	sr = cmp.Or(opts.SR, sr)
	if opts.Ksmps != 0 {
		ksmps = float64(opts.Ksmps)
	} else if opts.KR != 0 {
		ksmps = sr / opts.KR
	}
	ksmps = max(math.Round(ksmps), 1)
	if limit := headerLimits["sr"]; !(ksmps <= maxKsmps && sr >= limit.low && sr <= limit.high) {
		c.report(at, "sr = %g and ksmps = %g are beyond the limits of %g and %d", sr, ksmps, limit.high, maxKsmps)
		return defaultSR, 1
	}
	return sr, int(ksmps)
}
