package gen

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// soundFile is GEN01: one channel of a file, or all of them interleaved.
func soundFile(r *request) error {
	name := r.file
	if name == "" {
		name = recording.NumberedFile(r.host, r.args[0])
	}
	if r.args[2] < 0 {
		return fmt.Errorf("format %g asks for a file without a header, which is not supported; convert %s to WAV and use format 0", r.args[2], name)
	}
	file, err := r.host.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	sound, err := soundfile.NewReader(file)
	if err == nil {
		err = r.load(sound)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if sound.Warning != "" {
		r.host.Warn("%s %s", name, sound.Warning)
	}
	return nil
}

func (r *request) load(sound *soundfile.Reader) error {
	buffers := soundfile.Buffers(sound.Channels, 4096)
	wanted, channel := buffers, whole(r.args[3])
	if channel < 0 || channel > sound.Channels {
		return fmt.Errorf("there is no channel %d among its %d", channel, sound.Channels)
	} else if channel > 0 {
		wanted = buffers[channel-1 : channel]
	}
	skip := whole(math.Round(r.args[1] * float64(sound.Rate)))
	frames := max(int(sound.Frames)-skip, 0)
	if r.data == nil {
		if frames == 0 {
			return errors.New("no sound is left after the skip time")
		}
		r.wraps = true
		if err := r.allocate(float64(frames+1)*float64(len(wanted)) - 1); err != nil {
			return err
		}
	}
	if err := sound.SeekFrame(int64(max(skip, 0))); err != nil {
		return err
	}
	// A negative skip time leaves silence first.
	for at := max(-skip, 0) * len(wanted); at < len(r.data); at += len(wanted) * len(buffers[0]) {
		n, err := sound.Read(buffers)
		if err != nil {
			return err
		}
		for c, samples := range wanted {
			for i, to := 0, at+c; i < n && to < len(r.data); i, to = i+1, to+len(wanted) {
				r.data[to] = samples[i]
			}
		}
		if n < len(buffers[0]) {
			break
		}
	}
	simd.MulConst(r.data, r.data, r.host.Orchestra().ZeroDBFS)
	describe(r.table, sound, len(wanted), min(frames, len(r.data)/len(wanted)), skip)
	return nil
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

// textItem matches a comment, or a number, as group 1, with whatever signs and digits cling to it.
var textItem = regexp.MustCompile(`[;#<].*|([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)[-+.\d]*`)

// textFile is GEN23: the numbers in a text file.
func textFile(r *request) error {
	name := r.file
	if name == "" {
		name = recording.NumberedFile(r.host, r.args[0])
	}
	file, err := r.host.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, MaxPoints+1))
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	} else if len(text) > MaxPoints {
		return fmt.Errorf("%s is too large; the most is %d bytes", name, MaxPoints)
	}
	numbers := numbersIn(text)
	if r.data == nil {
		if len(numbers) == 0 {
			return fmt.Errorf("%s holds no numbers", name)
		}
		if err := r.allocate(float64(len(numbers))); err != nil {
			return err
		}
	}
	copy(r.data, numbers)
	r.wraps = true
	return nil
}

func numbersIn(text []byte) []float64 {
	var numbers []float64
	for {
		match := textItem.FindSubmatchIndex(text)
		if match == nil {
			return numbers
		}
		if match[2] >= 0 {
			v, _ := strconv.ParseFloat(string(text[match[2]:match[3]]), 64) // out of range gives infinity, which finish refuses
			numbers = append(numbers, v)
		}
		text = text[match[1]:]
	}
}
