package soundfile

import "fmt"

// adpcm decodes samples of 4 bits, in blocks that each start afresh.
type adpcm struct {
	file       *file
	start, end int64
	size       int64 // bytes a block
	scheme     adpcmScheme

	held   int64       // the number of the block in frames
	frames [][]float64 // by channel
}

// adpcmScheme is a layout of blocks, and its predictor.
type adpcmScheme interface {
	// frames returns how many the first bytes of a block hold.
	frames(bytes int64, channels int) int64
	// expand decodes the first frames of one channel, at least as many as the block's header holds.
	expand(out []float64, block []byte, channel, channels int)
}

// attach makes a the codec of r, for data of the declared size in bytes, or -1 for all that follows.
func (a *adpcm) attach(r *Reader, declared int64) (*Reader, error) {
	if err := r.checkShape(); err != nil {
		return nil, err
	}
	each := a.scheme.frames(a.size, r.Channels)
	if each == 0 {
		return nil, fmt.Errorf("the header is damaged: it gives blocks of %d bytes", a.size)
	}
	frames := func(bytes int64) int64 { return bytes/a.size*each + a.scheme.frames(bytes%a.size, r.Channels) }
	held := a.file.held(a.start, declared)
	a.end, a.held, a.frames = a.start+held, -1, Buffers(r.Channels, int(each))
	r.Bits, r.Frames, r.codec = 4, frames(held), a
	r.warnIfShort(frames(max(declared, 0)))
	return r, nil
}

func (a *adpcm) decode(dst [][]float64, lo, hi int, first int64) error {
	for each := int64(len(a.frames[0])); lo < hi; {
		if number := first / each; number != a.held {
			at := a.start + number*a.size
			block := a.file.bytes(at, min(a.size, a.end-at))
			if a.file.err != nil {
				return a.file.err
			}
			for c, out := range a.frames {
				a.scheme.expand(out[:a.scheme.frames(int64(len(block)), len(dst))], block, c, len(dst))
			}
			a.held = number
		}
		n := 0
		for c, out := range dst {
			n = copy(out[lo:hi], a.frames[c][first%each:])
		}
		lo, first = lo+n, first+int64(n)
	}
	return nil
}

func clip16(x int) int { return max(-1<<15, min(x, 1<<15-1)) }

// imaState follows the IMA's recommended practice: a code is a sign and a multiple of a quarter step.
type imaState struct{ sample, index int }

var imaSteps = [89]int{
	7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
	130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
	1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
	7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
}

func (s *imaState) next(code int) float64 {
	s.index = max(0, min(s.index, len(imaSteps)-1))
	step := imaSteps[s.index]
	change := step>>3 + step>>2*(code&1) + step>>1*(code>>1&1) + step*(code>>2&1)
	if code&8 != 0 {
		change = -change
	}
	s.sample = clip16(s.sample + change)
	s.index += [8]int{-1, -1, -1, -1, 2, 4, 6, 8}[code&7]
	return float64(s.sample) / (1 << 15)
}

// imaInWAV gives the channels four bytes each in turn: first a sample and an index, then eight codes, low half first.
type imaInWAV struct{}

func (imaInWAV) frames(bytes int64, channels int) int64 {
	return max(bytes/int64(4*channels)*8-7, 0)
}

func (imaInWAV) expand(out []float64, block []byte, channel, channels int) {
	s := imaState{int(int16(le.Uint16(block[4*channel:]))), int(block[4*channel+2])}
	out[0] = float64(s.sample) / (1 << 15)
	for i := range out[1:] {
		out[1+i] = s.next(int(block[4*((1+i/8)*channels+channel)+i%8/2] >> (i % 2 * 4)))
	}
}

// appleIMA gives each channel 9 bits of a sample and 7 of an index, then 64 codes, low half first.
type appleIMA struct{}

const appleIMABytes = 34

func newAppleIMA(f *file, start int64, r *Reader) *adpcm {
	r.Coding = IMAADPCM
	return &adpcm{file: f, start: start, size: appleIMABytes * int64(r.Channels), scheme: appleIMA{}}
}

func (appleIMA) frames(bytes int64, channels int) int64 {
	return bytes / int64(appleIMABytes*channels) * 64
}

func (appleIMA) expand(out []float64, block []byte, channel, _ int) {
	block = block[appleIMABytes*channel:]
	s := imaState{int(int16(be.Uint16(block) &^ 127)), int(block[1] & 127)}
	for i := range out {
		out[i] = s.next(int(block[2+i/2] >> (i % 2 * 4)))
	}
}

// microsoftADPCM predicts from two samples by a pair of weights, in 256ths. A block lists each channel's choice
// of weights, then its step, its second and its first sample, then interleaved signed codes, high half first.
type microsoftADPCM [][2]int

// parseWeights reads the weights from a format chunk, or gives the standard ones.
func parseWeights(format []byte) (weights microsoftADPCM) {
	if len(format) < 26 || le.Uint16(format) == tagExtensible {
		return microsoftADPCM{{256, 0}, {512, -256}, {0, 0}, {192, 64}, {240, 0}, {460, -208}, {392, -232}}
	}
	for b := format[22:]; len(b) >= 4; b = b[4:] {
		weights = append(weights, [2]int{int(int16(le.Uint16(b))), int(int16(le.Uint16(b[2:])))})
	}
	return weights
}

func (microsoftADPCM) frames(bytes int64, channels int) int64 {
	if bytes < int64(7*channels) {
		return 0
	}
	return 2*bytes/int64(channels) - 12
}

var microsoftGrowth = [16]int{230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230}

func (m microsoftADPCM) expand(out []float64, block []byte, channel, channels int) {
	field := func(i int) int { return int(int16(le.Uint16(block[channels+2*(i*channels+channel):]))) }
	weights, step, last, before := m[int(block[channel])%len(m)], field(0), field(1), field(2)
	out[0], out[1] = float64(before)/(1<<15), float64(last)/(1<<15)
	for i := range out[2:] {
		at := i*channels + channel
		code := int(int8(block[7*channels+at/2]<<(at%2*4)) >> 4)
		last, before = clip16((last*weights[0]+before*weights[1])>>8+code*step), last
		step = max(16, int(int16(step*microsoftGrowth[code&15]>>8))) // it wraps as in libsndfile, on noise at full scale
		out[2+i] = float64(last) / (1 << 15)
	}
}
