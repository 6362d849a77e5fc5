package gen

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	declare(routine{
		name: "padsynth", fill: padsynth, least: 7, args: "ihertz, icents, igrowth, istretch, iprofile, iparameter, istrength...",
		doc: "A long wave like an ensemble, which loops without a seam: each partial is spread into a band of sines with random phases.",
		params: `
			ihertz: the fundamental in Hz, when the table is read at a point a frame
			icents: the width of the fundamental's band in cents, above 0
			igrowth: a partial's band in Hz is wider by its frequency ratio to this power; 1 keeps the cents
			istretch: a factor for the frequency of every partial, above 0
			iprofile: the shape of a band: 1 Gaussian, 2 square, 3 exponential
			iparameter: above 0; a greater one narrows the shape
			istrength: the amplitude of each partial in turn`,
		example: "itable ftgen 0, 0, 32768, \"padsynth\", 220, 30, 1, 1, 1, 1, 1, .5, .3\nout poscil:a(.4, sr / 32768, itable)",
	})
}

// padsynth is Nasca's algorithm: each partial is spread over a band, every bin gets a random
// phase, and the inverse transform is a long wave that loops without a seam.
func padsynth(r *request) error {
	fundamental, cents, growth, stretch := r.args[0], r.args[1], r.args[2], r.args[3]
	if fundamental <= 0 || cents <= 0 || stretch <= 0 || r.size() < 2 {
		return errors.New("the fundamental, the bandwidth and the stretch must be above 0, and the size above 1")
	}
	profile, reach, err := bandProfile(r.args[4], r.args[5])
	if err != nil {
		return err
	}
	size := r.size()
	binsPerHz := float64(size) / r.host.Orchestra().SR
	bands, err := r.silence(size)
	if err != nil {
		return err
	}
	re, im := bands.re, bands.im
	for n, strength := range r.args[6:] {
		ratio := float64(n+1) * stretch
		centre := float64(fundamental * ratio * binsPerHz)
		halfWidth := (simd.Exp2Of(cents/1200) - 1) * fundamental * math.Pow(ratio, growth) * binsPerHz / 2
		for k := max(1, whole(centre-reach*halfWidth)); k < size/2 && float64(k) <= centre+reach*halfWidth && !r.host.Halted(); k++ {
			re[k] += strength * profile((float64(k)-centre)/halfWidth) / halfWidth
		}
	}
	// The phases are Csound's: two draws a bin from Park and Miller's minimal standard generator.
	const modulus, multiplier = 1<<31 - 1, 16807
	share := func(state uint64) float64 { return float64(float64(int64(state%modulus)-1) * (1.0 / (modulus - 1))) }
	state := uint64(1) // only nearly reduced, by 2^31 = 1
	for k, magnitude := range re {
		next := state * (multiplier * multiplier)
		if magnitude != 0 {
			im[k] = share(next) + float64(share(state*multiplier)*(1.0/(modulus-1)))
		}
		state = next&modulus + next>>31
	}
	simd.Rectangular(re, im, re, im)
	return r.fillWith(bands)
}

// bandProfile returns the shape of a band, over half bandwidths from its centre, and how far it reaches.
func bandProfile(shape, parameter float64) (profile func(x float64) float64, reach float64, err error) {
	const negligible = 40 // e^-40 is below the precision of the table
	if parameter <= 0 {
		return nil, 0, fmt.Errorf("the parameter of the profile must be above 0, not %g", parameter)
	}
	root := math.Sqrt(parameter)
	switch shape {
	case 1:
		return func(x float64) float64 { return simd.ExpOf(-x * x * parameter) }, math.Sqrt(negligible) / root, nil
	case 2:
		return func(x float64) float64 { return max(0, math.Copysign(1, 1-math.Abs(x)*root)) }, 1 / root, nil
	case 3:
		return func(x float64) float64 { return simd.ExpOf(-math.Abs(x) * root) }, negligible / root, nil
	}
	return nil, 0, fmt.Errorf("there is no profile %g; the profiles are 1 (Gaussian), 2 (square) and 3 (exponential)", shape)
}
