package reverb

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

// fir convolves directly.
type fir struct {
	taps   []float64 // reversed
	recent []float64 // len(taps) - 1 samples of past input, and room for a block
}

func newFIR(c *ugens.Init, size int) (fir, error) {
	memory, err := c.Alloc(float64(2*size+builtin.Setup(c).MaxBlock), "the convolution")
	if err != nil {
		return fir{}, err
	}
	return fir{memory[:size], memory[size:]}, nil
}

// add adds the filtered input to out.
func (f *fir) add(out, in []float64) {
	past := len(f.taps) - 1
	copy(f.recent[past:], in)
	simd.AddCorrelation(out, f.recent, f.taps)
	copy(f.recent, f.recent[len(out):][:past])
}

// partitioned convolves one signal with a response for each result, by overlap-save with
// partitions of equal size. A spectrum is its real parts and then its imaginary parts, each padded to a multiple of eight.
type partitioned struct {
	size      int // frames in a partition, and the least latency
	transform *fft.Real
	input     []float64 // the last two partitions of the signal
	filled    int       // frames in the later of them
	history   []float64 // a ring of the spectra of past input
	newest    int       // where in it the latest starts
	channels  []convolved
	sum, wave []float64
	late      delayline.Line // latency beyond size, if any
	// tail is set where the response changes. The method is then overlap-add, and the earlier partition of input stays silent.
	tail []float64
	// rest takes the later part of a long response, in longer partitions. Their greater latency is the delay which that part needs anyway.
	rest *partitioned
}

// A response of more than manyPartitions goes on, after growth - 1 of them, in partitions that are growth times as long.
const manyPartitions, growth = 16, 8

type convolved struct {
	response []float64 // a spectrum a partition
	head     fir       // the start of the response, where the latency is less than a partition
	output   []float64 // the partition that is being played
}

// prepare sets up for responses of this many frames, which read supplies in consecutive pieces;
// what it leaves untouched is silence. The output is late by latency frames.
func (p *partitioned) prepare(c *ugens.Init, size int, frames, latency float64, read func(dst []float64, channel, start int)) error {
	partitions, early := partitionsOf(frames, size), max(size-int(latency), 0)
	if partitions <= manyPartitions || size >= longestPartition {
		return p.prepareEqual(c, size, partitions, latency, read)
	}
	if err := p.prepareEqual(c, size, growth-1, latency, read); err != nil {
		return err
	}
	skipped, left := early+(growth-1)*size, (partitions-(growth-1))*float64(size)
	p.rest = new(partitioned)
	return p.rest.prepare(c, growth*size, left, float64(growth*size), func(dst []float64, channel, start int) {
		read(dst[:int(min(max(left-float64(start), 0), float64(len(dst))))], channel, skipped+start)
	})
}

func partitionsOf(frames float64, size int) float64 {
	return float64(int64((frames-1)/float64(size)) + 1)
}

func (p *partitioned) prepareEqual(c *ugens.Init, size int, partitions, latency float64, read func(dst []float64, channel, start int)) error {
	width := 2 * (size&^7 + 8)
	perChannel := partitions*float64(width) + float64(size)
	memory, err := c.Alloc(float64(len(builtin.Setup(c).Results)+1)*perChannel+float64(5*width), "the convolution")
	if err != nil {
		return err
	}
	take := func(n int) (part []float64) {
		part, memory = memory[:n:n], memory[n:]
		return part
	}
	spectra := int(partitions) * width
	*p = partitioned{
		size: size, input: take(2 * size), history: take(spectra), sum: take(width), wave: take(2 * size),
	}
	if err := workspace.FFT(c, 2*size, &p.transform); err != nil {
		return err
	}
	early := max(size-int(latency), 0)
	for ch := range builtin.Setup(c).Results {
		var head fir
		if early > 0 {
			if head, err = newFIR(c, early); err != nil {
				return err
			}
			read(head.taps, ch, 0)
			slices.Reverse(head.taps)
		}
		response := take(spectra)
		for k := range int(partitions) {
			clear(p.wave)
			read(p.wave[:size], ch, early+k*size)
			p.transform.Forward(response[k*width:], response[k*width+width/2:], p.wave)
		}
		p.channels = append(p.channels, convolved{response, head, take(size)})
	}
	if extra := latency - float64(size); extra > 0 {
		p.late, err = reuse.Line(c, p.late, extra, false)
	}
	return err
}

// prepareEmpty sets up for one response that is silent at first, and changes by setPartition.
func (p *partitioned) prepareEmpty(c *ugens.Init, size int, frames float64) (err error) {
	if err = p.prepareEqual(c, size, partitionsOf(frames, size), float64(size), func([]float64, int, int) {}); err == nil {
		p.tail, err = c.Alloc(float64(size), "the convolution")
	}
	return err
}

// setPartition makes the samples, times gain, partition k of the first response.
func (p *partitioned) setPartition(k int, samples []float64, gain float64) {
	clear(p.wave)
	simd.MulConst(p.wave[:len(samples)], samples, gain)
	spectrum := p.channels[0].response[k*len(p.sum):][:len(p.sum)]
	p.transform.Forward(spectrum, spectrum[len(spectrum)/2:], p.wave)
}

// forget silences the input so far.
func (p *partitioned) forget() {
	clear(p.input)
	clear(p.history)
	clear(p.tail)
	clear(p.channels[0].output)
}

func (p *partitioned) Process(b *ugens.Block) {
	in := b.In(0)
	if p.late.Len() > 0 {
		p.late.Exchange(b.Temp(0), in)
		in = b.Temp(0)
	}
	for ch := range p.channels {
		clear(b.Out(ch))
	}
	for stage := p; stage != nil; stage = stage.rest {
		stage.add(b, in)
	}
	for ch := range p.channels {
		if head := &p.channels[ch].head; head.taps != nil {
			head.add(b.Out(ch), in)
		}
	}
}

// add adds this stage's share to the results.
func (p *partitioned) add(b *ugens.Block, in []float64) {
	for done := 0; done < len(in); {
		n := copy(p.input[p.size+p.filled:], in[done:])
		for ch := range p.channels {
			out := b.Out(ch)[done : done+n]
			simd.Add(out, out, p.channels[ch].output[p.filled:])
		}
		done += n
		if p.filled += n; p.filled == p.size {
			p.convolve()
		}
	}
}

// convolve turns the partition of input that has just been filled into the next one of output.
func (p *partitioned) convolve() {
	bins, width := len(p.sum)/2, len(p.sum)
	if p.newest -= width; p.newest < 0 {
		p.newest += len(p.history)
	}
	p.transform.Forward(p.history[p.newest:][:bins], p.history[p.newest+bins:][:bins], p.input)
	if p.tail == nil {
		copy(p.input, p.input[p.size:])
	}
	p.filled = 0
	for _, ch := range p.channels {
		clear(p.sum)
		simd.SumProducts(p.sum, p.history[p.newest:], ch.response)
		simd.SumProducts(p.sum, p.history[:p.newest], ch.response[len(p.history)-p.newest:])
		p.transform.Inverse(p.wave, p.sum[:bins], p.sum[bins:])
		if copy(ch.output, p.wave[p.size:]); p.tail != nil {
			simd.Add(ch.output, ch.output, p.tail)
			copy(p.tail, p.wave)
		}
	}
}
