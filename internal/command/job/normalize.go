package job

import (
	"context"
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/simd"
)

// playNormalized renders to a temporary file at full precision to learn the peak, then passes that on, scaled.
func (r *Report) playNormalized(ctx context.Context, c *piece.Compiled, s settings.Settings, h Hooks, folder string, sink func([][]float64) error) error {
	spool, err := safefile.Scratch(folder)
	if err != nil {
		return err
	}
	defer spool.Discard()
	all := r.Format.Channels * (1 + len(s.Engine.Stems))
	if all > soundfile.MaxChannels {
		return fmt.Errorf("--normalize can keep %d channels, but the output and its stems have %d", soundfile.MaxChannels, all)
	}
	writer, err := soundfile.NewWriter(spool, soundfile.Format{Rate: r.Format.Rate, Channels: all, Encoding: soundfile.Float64})
	if err != nil {
		return err
	}
	var meter soundfile.Meter
	err = r.play(ctx, c, s, h, func(channels [][]float64) error {
		meter.Measure(channels[:r.Format.Channels])
		return writer.Write(channels)
	})
	if err != nil {
		return err
	}
	if err := writer.Close(); err != nil {
		return err
	}
	if meter.Peak() > 1e-300 {
		r.Gain = s.Normalize / meter.Peak() * (1 - 0x1p-52) // rounding must not carry the peak past its mark
	}
	reader, err := soundfile.NewReader(spool)
	if err != nil {
		return err
	}
	for block := soundfile.Buffers(reader.Channels, 4096); ctx.Err() == nil; {
		n, err := reader.Read(block)
		if n == 0 {
			return err
		}
		for c, x := range block {
			block[c] = x[:n]
			simd.MulConst(block[c], x, r.Gain)
		}
		if err := sink(block); err != nil {
			return err
		}
	}
	return ctx.Err()
}
