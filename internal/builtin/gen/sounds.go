package gen

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/audio/soundfile/mp3"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const file = `
			Tfile: the name of the file, a number that strset has given a name, or the N of soundin.N
			iskip: seconds to skip at its start; a negative time puts silence first`
	const play = "\nout .5 * table:a(line:a(0, 1, sr), itable)"
	declare(routine{
		number: 1, fill: soundFile, least: 4, deferred: true, args: "Tfile, iskip, iformat, ichannel",
		doc: "A sound file, with its sample rate, root key and loops. Call it as -1 to keep its level.",
		params: file + `
			iformat: 0 or more to go by the header; for a mono file without one, -1 to -9 for ` + recording.RawCodes + `
			ichannel: the channel to read, from 1; 0 interleaves all`,
		example: `itable ftgen 0, 0, 0, 1, "example.wav", .1, 0, 1` + play,
	}, routine{
		number: 49, fill: func(r *request) error { return r.withSound(recording.Raw{}, r.loadMP3) }, least: 2, deferred: true, args: "Tfile, iskip, iformat=0",
		doc:     "An MP3 file, with the silence that its encoder added. GEN01 reads it without.",
		params:  file + "\niformat: 0 for the file's own channels, 1 their mean, 2 two interleaved, 3 the left one, 4 the right one",
		example: `itable ftgen 0, 0, 0, -49, "example.mp3", .1, 1` + play,
	})
}

// soundFile is GEN01: one channel of a file, or all of them interleaved.
func soundFile(r *request) error {
	raw, known := recording.RawOf(-r.args[2], 1)
	if !known && r.args[2] < 0 {
		return fmt.Errorf("there is no format %g for a file without a header: they go from -1 to -9", r.args[2])
	}
	return r.withSound(raw, r.loadChannel)
}

func (r *request) soundName() string {
	if r.file != "" {
		return r.file
	}
	return recording.NumberedFile(r.host, r.args[0])
}

func (r *request) withSound(raw recording.Raw, load func(*soundfile.Reader) error) error {
	name := r.soundName()
	file, err := r.host.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	sound, err := raw.Reader(file, r.host.Orchestra().SR)
	if err == nil {
		err = load(sound)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if sound.Warning != "" {
		r.host.Warn("%s %s", name, sound.Warning)
	}
	return nil
}

// after returns the frames that the skip time passes over, and those that are left.
func (r *request) after(sound *soundfile.Reader) (skip, frames int) {
	skip = whole(math.Round(r.args[1] * float64(sound.Rate)))
	return skip, max(int(sound.Frames)-skip, 0)
}

var errAllSkipped = errors.New("no sound is left after the skip time")

func (r *request) loadChannel(sound *soundfile.Reader) error {
	buffers := soundfile.Buffers(sound.Channels, 4096)
	wanted, channel := buffers, whole(r.args[3])
	if channel < 0 || channel > sound.Channels {
		return fmt.Errorf("there is no channel %d among its %d", channel, sound.Channels)
	} else if channel > 0 {
		wanted = buffers[channel-1 : channel]
	}
	if _, frames := r.after(sound); r.data == nil {
		if frames == 0 {
			return errAllSkipped
		}
		r.wraps = true
		if err := r.allocate(float64(frames+1)*float64(len(wanted)) - 1); err != nil {
			return err
		}
	}
	return r.load(sound, buffers, wanted, func() {})
}

// loadMP3 is GEN49.
func (r *request) loadMP3(sound *soundfile.Reader) error {
	sound.KeepEncoderDelay()
	buffers := soundfile.Buffers(sound.Channels, 4096)
	left, right := buffers[0], buffers[min(1, sound.Channels-1)]
	wanted, mix := [][]float64{left}, func() {}
	switch format := whole(r.optional(2, 0)); format {
	case 0:
		wanted = buffers
	case 1:
		mix = func() { simd.Weigh(left, left, right, 0.5, 0.5) }
	case 2:
		wanted = append(wanted, right)
	case 3:
	case 4:
		wanted[0] = right
	default:
		return fmt.Errorf("there is no format %d; the formats are 0 to 4", format)
	}
	if _, frames := r.after(sound); r.data == nil {
		if frames == 0 {
			return errAllSkipped
		}
		r.wraps = true // and, as in Csound, the size is that of every coded frame, whatever is skipped
		if err := r.allocate(float64(sound.Frames+mp3.Delay) * float64(len(wanted))); err != nil {
			return err
		}
	}
	return r.load(sound, buffers, wanted, mix)
}

// load reads the sound into buffers, calls mix, and interleaves those that are wanted, until the table is full.
func (r *request) load(sound *soundfile.Reader, buffers, wanted [][]float64, mix func()) error {
	skip, frames := r.after(sound)
	if err := sound.SeekFrame(int64(max(skip, 0))); err != nil {
		return err
	}
	// A negative skip time leaves silence first.
	for at := max(-skip, 0) * len(wanted); at < len(r.data) && !r.host.Halted(); at += len(wanted) * len(buffers[0]) {
		n, err := sound.Read(buffers)
		if err != nil {
			return err
		}
		mix()
		interleave(r.data[at:], wanted, n)
		if n < len(buffers[0]) {
			break
		}
	}
	simd.MulConst(r.data, r.data, r.host.Orchestra().ZeroDBFS)
	describe(r.table, sound, len(wanted), min(frames, len(r.data)/len(wanted)), skip)
	return nil
}

// interleave writes n frames of the channels to dst, as far as it has room.
func interleave(dst []float64, channels [][]float64, n int) {
	switch {
	case len(channels) == 1:
		copy(dst, channels[0][:n])
	case len(channels) == 2 && len(dst) >= 2*n:
		simd.Interleave(dst, channels[0][:n], channels[1][:n])
	default:
		for c, samples := range channels {
			for i, to := 0, c; i < n && to < len(dst); i, to = i+1, to+len(channels) {
				dst[to] = samples[i]
			}
		}
	}
}

// describe records in t what samplers need to know of the sound.
func describe(t *ugens.Table, sound *soundfile.Reader, channels, frames, skip int) {
	t.SampleRate, t.Channels, t.Frames = float64(sound.Rate), channels, frames
	if s := sound.Sampler; s.HasKey {
		t.BaseHz = 440 * simd.Exp2Of((float64(s.Key-69)+s.Cents/100)/12)
	}
	for i, to := range []*ugens.Loop{&t.Sustain, &t.Tail} {
		if i >= len(sound.Sampler.Loops) {
			break
		}
		loop := sound.Sampler.Loops[i]
		if start, end := max(int(loop.Start)-skip, 0), min(int(loop.End)-skip, frames); start < end {
			*to = ugens.Loop{Mode: min(loop.Mode, 2), Start: start, End: end}
		}
	}
}
