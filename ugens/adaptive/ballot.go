package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

const (
	boxesPerOctave = 48
	votedHarmonics = 16
	lowestPitchBin = 2.4
	faintestPeak   = 1e-5 // of the whole power
)

// harmonicVotes gives, for each harmonic that a peak may be, how many boxes lower its fundamental
// lies and how much the vote counts.
var harmonicVotes = func() (votes struct{ boxes, weights [votedHarmonics]float64 }) {
	for i := range votedHarmonics {
		h := float64(i + 1)
		votes.boxes[i], votes.weights[i] = boxesPerOctave*math.Log2(h), 1/(h+6)
	}
	return votes
}()

type peak struct{ bin, power float64 }

// ballot finds a fundamental after Puckette, Apel and Zicarelli: each peak of a spectrum votes for
// the pitches of which it could be a harmonic, and the peaks that fit the winner fix its frequency.
type ballot struct {
	peaks []peak
	boxes []float64 // by the logarithm of the pitch, in bins
}

func newBallot(peaks, bins int) ballot {
	return ballot{peaks: make([]peak, 0, peaks), boxes: make([]float64, int(boxesPerOctave*math.Log2(float64(bins)))+boxesPerOctave)}
}

// fundamental returns the pitch in bins, given the power in each bin of a Hann window and their sum.
func (b *ballot) fundamental(power []float64, total float64) (bin float64, found bool) {
	b.findPeaks(power, total*faintestPeak)
	if len(b.peaks) == 0 {
		return 0, false
	}
	winner := b.vote()
	var sum, weights, explained float64
	fitting := 0
	for _, p := range b.peaks {
		h := math.Round(p.bin / winner)
		if h < 1 || h > votedHarmonics || math.Abs(p.bin/h-winner) > 0.025*winner {
			continue
		}
		// Least squares: a peak's error falls with its amplitude, and is divided by its number.
		weight := math.Sqrt(p.power) * h
		sum, weights = sum+float64(weight*p.bin), weights+float64(weight*h)
		explained, fitting = explained+p.power, fitting+1
	}
	if fitting == 0 || fitting < 4 && explained < 0.01*total {
		return 0, false
	}
	return sum / weights, sum/weights >= lowestPitchBin
}

// findPeaks takes the lowest peaks that stand above floor and clear of their neighbours' skirts.
func (b *ballot) findPeaks(power []float64, floor float64) {
	b.peaks = b.peaks[:0]
	for k := lowestBin; k < len(power)-1 && len(b.peaks) < cap(b.peaks); k++ {
		if p := power[k]; p > floor && p > power[k-1] && p >= power[k+1] {
			left, middle, right := math.Sqrt(power[k-1]), math.Sqrt(p), math.Sqrt(power[k+1])
			offset := 2 * (right - left) / (left + 2*middle + right) // exact for one sinusoid
			b.peaks = append(b.peaks, peak{float64(k) + offset, p})
		}
	}
}

// vote returns the pitch with the most votes. A vote is spread over the boxes within the peak's uncertainty.
func (b *ballot) vote() float64 {
	clear(b.boxes)
	lowest := boxesPerOctave * math.Log2(lowestPitchBin)
	for _, p := range b.peaks {
		place, loudness := boxesPerOctave*math.Log2(p.bin), math.Sqrt(math.Sqrt(p.power))
		count := votedHarmonics
		for count > 0 && !(place-harmonicVotes.boxes[count-1] >= lowest) {
			count--
		}
		simd.AddBumps(b.boxes, harmonicVotes.boxes[:count], harmonicVotes.weights[:], place, 1.5+8/p.bin, loudness)
	}
	best, most := 0, 0.0
	for box, votes := range b.boxes {
		if votes > most {
			best, most = box, votes
		}
	}
	return math.Exp2(float64(best) / boxesPerOctave)
}
