package gen

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	declare(routine{
		number: 43, fill: averageSpectrum, least: 2, args: "Tfile, ichannel",
		doc: "The mean amplitude of each bin in a PVOC-EX analysis, from 0 Hz up, as pvstencil takes it. The size is at least half that of the analysis.",
		params: `
			Tfile: the name of the file, a number that strset has given a name, or the N of pvoc.N
			ichannel: the channel, from 1; 0 for the mean of all`,
		example: `itable ftgen 0, 0, 128, 43, "example.pvx", 1` + asEnvelope,
	})
}

// averageSpectrum is GEN43.
func averageSpectrum(r *request) error {
	name := r.numberedName("pvoc")
	data, err := r.read(name, analysis.Growth)
	if err != nil {
		return err
	}
	file, err := analysis.ReadPVOC(data)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	channel, bins := whole(r.args[1]), file.Size/2+1
	if channel < 0 || channel > file.Channels || len(r.data) < bins {
		return fmt.Errorf("%s needs a channel from 0 to %d, and a size of at least %d", name, file.Channels, bins-1)
	}
	first, count := 0, file.Channels
	if channel > 0 {
		first, count = channel-1, 1
	}
	sums := r.data[:bins]
	for i := range r.upTo(file.Frames * count) {
		frame := file.Frame(i/count, first+i%count)
		for k := range sums {
			sums[k] += float64(frame[2*k])
		}
	}
	simd.DivConst(sums, sums, float64(file.Frames*count))
	return nil
}
