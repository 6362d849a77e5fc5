package spatial

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const headParams = `
	aleft, aright: the sound at the two ears, for headphones
	Sleft, Sright: the files of the ears' spectra, such as Csound's hrtf-44100-left.dat and hrtf-44100-right.dat
	irate: the sample rate of those files: 44100, 48000 or 96000; 0 stands for 44100`

// circles is how many directions were measured at each elevation, from -40 to 90 degrees in steps of 10.
// The files hold the right half of each circle; the left half is its mirror image.
var circles = [14]int{56, 60, 72, 72, 72, 72, 72, 60, 56, 45, 36, 24, 12, 1}

const measurements = 368

// spectrum has a value for each bin from 0 Hz to the Nyquist frequency.
type spectrum struct{ re, im []float64 }

func newSpectrum(bins int) spectrum { return spectrum{make([]float64, bins), make([]float64, bins)} }

// transfer is the response of one ear to one direction.
type transfer struct {
	magnitude []float64
	phase     spectrum // of magnitude 1
}

// head holds the head-related transfer functions of two ears. It never changes.
type head struct {
	rate float64
	size int // of an impulse response
	ears [2][]transfer
	// lags gives the frames by which the left ear hears each measurement later than the right.
	lags func() []float64
}

// openHead reads the files that argument files and the next one name.
func openHead(c *ugens.Init, files int, rate float64) (*head, error) {
	if rate != 48000 && rate != 96000 {
		rate = 44100
	}
	if rate != c.SR {
		c.Warn("these transfer functions are for %g Hz but sr is %g, so directions will be less clear", rate, c.SR)
	}
	host, names := builtin.HostOf(c), [2]string{c.Text(files), c.Text(files + 1)}
	shared, err := host.Shared(fmt.Sprintf("head %q %g", names, rate), func() (any, error) {
		h := &head{rate: rate, size: 128}
		if rate == 96000 {
			h.size = 256
		}
		for ear, name := range names {
			file, err := host.Open(name)
			if err != nil {
				return nil, err
			}
			h.ears[ear], err = readEar(file, h.size, 38000/rate)
			if file.Close(); err != nil {
				return nil, fmt.Errorf("%s is not a file of transfer functions for %g Hz: %w", name, rate, err)
			}
		}
		host.Keep(float64(2*measurements*3*8*h.bins()), "the transfer functions")
		h.lags = sync.OnceValue(h.measureLags)
		return h, nil
	})
	if err != nil {
		return nil, err
	}
	return shared.(*head), nil
}

// readEar decodes little-endian 32-bit floats. Each measurement has the real values at 0 Hz and at the
// Nyquist frequency, and then a magnitude and a phase for each bin between.
func readEar(file io.Reader, size int, gain float64) ([]transfer, error) {
	want := measurements * size * 4
	data, err := io.ReadAll(io.LimitReader(file, int64(want)+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) != want:
		return nil, fmt.Errorf("it should have %d bytes", want)
	}
	ear, values, last := make([]transfer, measurements), make([]float64, size), size/2
	for m := range ear {
		for i := range values {
			at := 4 * (m*size + i)
			if values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[at:]))); !(math.Abs(values[i]) < 1e6) {
				return nil, fmt.Errorf("the number at byte %d is %g", at, values[i])
			}
		}
		t := transfer{make([]float64, last+1), newSpectrum(last + 1)}
		for i, k := range [2]int{0, last} {
			t.magnitude[k], t.phase.re[k] = math.Abs(values[i])*gain, math.Copysign(1, values[i])
		}
		magnitude, re, im := t.magnitude[1:last], t.phase.re[1:last], t.phase.im[1:last]
		simd.Deinterleave(magnitude, im, values[2:])
		simd.Cos(re, im)
		simd.Sin(im, im)
		for k, m := range magnitude {
			magnitude[k] = math.Abs(m) * gain
		}
		ear[m] = t
	}
	return ear, nil
}

func (h *head) bins() int { return h.size/2 + 1 }

// point is a measured direction: its place in the files, and 1 if the ears are to be swapped.
type point struct{ index, mirrored int }

func pointAt(circle, step int) (p point) {
	count := circles[circle]
	if step %= count; step > count/2 {
		step, p.mirrored = count-step, 1
	}
	for _, below := range circles[:circle] {
		step += below/2 + 1
	}
	p.index = step
	return p
}

func (h *head) at(p point, ear int) *transfer { return &h.ears[ear^p.mirrored][p.index] }

// measurable returns the direction with its azimuth from 0 to 360 and its elevation from -40 to 90.
func (d direction) measurable() direction {
	return direction{clamp(d.azimuth-float64(360*math.Floor(d.azimuth/360)), 0, 360), clamp(d.elevation, -40, 90)}
}

func (d direction) nearest() point {
	circle := int((d.elevation+40)/10 + 0.5)
	return pointAt(circle, int(d.azimuth/(360/float64(circles[circle]))+0.5))
}

// around returns the four measurements round a direction, with the weights that interpolate between them.
func (d direction) around() (points [4]point, weights [4]float64) {
	height := (d.elevation + 40) / 10
	for i, share := range [2]float64{1 - (height - math.Floor(height)), height - math.Floor(height)} {
		circle := min(int(height)+i, len(circles)-1)
		turn := d.azimuth / (360 / float64(circles[circle]))
		points[2*i], points[2*i+1] = pointAt(circle, int(turn)), pointAt(circle, int(turn)+1)
		weights[2*i], weights[2*i+1] = share*(1-(turn-math.Floor(turn))), share*(turn-math.Floor(turn))
	}
	return points, weights
}

// magnitudes interpolates an ear's magnitudes for a measurable direction.
func (h *head) magnitudes(dst []float64, d direction, ear int) {
	points, weights := d.around()
	clear(dst)
	for i, p := range points {
		simd.AddScaled(dst, h.at(p, ear).magnitude, weights[i])
	}
}

// sphere sets an ear's spectrum to its magnitudes with the phase of Woodworth's spherical head: the ears are
//
//	radius (a + sin a) cos(elevation) / c
//
// seconds apart at an angle a from the median plane, and further in the lowest bins.
func (h *head) sphere(s spectrum, magnitudes []float64, d direction, ear int, centimetres float64) {
	stretch := [4]float64{1.570024, 1.378733, 1.155164, 1.10123} // measured from Csound's output
	switch h.rate {
	case 48000:
		stretch = [4]float64{1.549748, 1.305457, 1.124501, 1.112852}
	case 96000:
		stretch = [4]float64{1.550297, 1.305671, 1.124456, 1.112818}
	}
	aside := min(d.azimuth, 360-d.azimuth)
	aside = min(aside, 180-aside)
	sin, _ := sinCos(aside)
	_, flat := sinCos(d.elevation)
	slope := 0.5 / float64(h.size) * h.rate * centimetres / 100 / airSoundSpeed * (aside*math.Pi/180 + sin) * flat // in turns a bin
	if d.azimuth < 180 == (ear == 0) {
		slope = -slope
	}
	for k := range s.im {
		s.im[k] = slope * float64(k)
	}
	simd.Mul(s.im[1:5], s.im[1:5], stretch[:])
	s.im[len(s.im)-1] = 0
	simd.Rectangular(s.re, s.im, magnitudes[:len(s.re)], s.im)
}

const airSoundSpeed = 344 // m/s

// minimumPhase sets s to the spectrum of minimum phase with these magnitudes, by folding their cepstrum.
func minimumPhase(s spectrum, magnitudes []float64, transform *fft.Real, cepstrum []float64) {
	for k, m := range magnitudes {
		s.re[k], s.im[k] = math.Log(max(m, 1e-9)), 0
	}
	transform.Inverse(cepstrum, s.re, s.im)
	half := len(cepstrum) / 2
	simd.MulConst(cepstrum[1:half], cepstrum[1:half], 2)
	clear(cepstrum[half+1:])
	transform.Forward(s.re, s.im, cepstrum)
	simd.Cos(s.re, s.im)
	simd.Sin(s.im, s.im)
	simd.Mul(s.re, s.re, magnitudes)
	simd.Mul(s.im, s.im, magnitudes)
}

// measureLags finds the delay of each response as the peak of its correlation with its twin of minimum phase.
func (h *head) measureLags() []float64 {
	lags, transform, s, correlation := make([]float64, measurements), fft.NewReal(h.size), newSpectrum(h.bins()), make([]float64, h.size)
	for m := range lags {
		for ear, sign := range [2]int{1, -1} {
			t := &h.ears[ear][m]
			minimumPhase(s, t.magnitude, transform, correlation)
			for k, magnitude := range t.magnitude {
				s.re[k], s.im[k] = simd.ComplexProduct(magnitude*t.phase.re[k], magnitude*t.phase.im[k], s.re[k], -s.im[k])
			}
			transform.Inverse(correlation, s.re, s.im)
			lags[m] += float64(sign * slices.Index(correlation, slices.Max(correlation)))
		}
	}
	return lags
}

// lag interpolates the lags for a measurable direction.
func (h *head) lag(d direction) (frames float64) {
	points, weights := d.around()
	for i, p := range points {
		frames += float64(weights[i] * h.lags()[p.index] * float64(1-2*p.mirrored))
	}
	return frames
}
