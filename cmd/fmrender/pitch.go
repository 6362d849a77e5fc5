package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/command/process"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/source"
)

func init() { register(newPitchCommand) }

func newPitchCommand() *cobra.Command {
	low, high := pitchFlag(f0.DefaultMinHz), pitchFlag(f0.DefaultMaxHz)
	var voicing float64
	cmd := &cobra.Command{
		Use:   "pitch IN",
		Short: "Print the pitch and level of a sound file as CSV",
		Long: `Print the pitch and level of one voice or instrument as CSV, a row every 6 ms or less.

  time    seconds; the row describes the sound around this moment, without lag
  hz      the best estimate of the fundamental, even where voiced is 0
  db      RMS level, where a full-scale sine has -3 and silence -120
  voiced  1 where the sound has a clear pitch, else 0

Once edited, the table can go back in:  fmrender process dfm song.wav --pitch song.csv`,
		Example: "  fmrender pitch song.wav --min-pitch E2 --max-pitch 1000 > song.csv",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) != 1 {
				return usagef("name one sound file")
			}
			if err := cmp.Or(f0.CheckRange(float64(low), float64(high)), f0.CheckVoicing(voicing)); err != nil {
				return usageError{err}
			}
			return printPitch(cmd, paths[0], f0.Config{MinHz: float64(low), MaxHz: float64(high), Voicing: voicing})
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().Var(&low, "min-pitch", "lowest pitch to track, in hertz or as a note name")
	cmd.Flags().Var(&high, "max-pitch", "highest pitch to track")
	cmd.Flags().Float64Var(&voicing, "voicing", f0.DefaultVoicing, "`THRESHOLD` of voicing, between 0 and 1; lower it to find a pitch in breath or a room")
	refuseFlag(cmd.Flags(), "output", "o", "the table goes to standard output; keep it with  > FILE.csv")
	return cmd
}

func printPitch(cmd *cobra.Command, path string, tracking f0.Config) error {
	sound, err := process.Inspect(path)
	if err != nil {
		return err
	}
	if sound.Warning != "" {
		newConsole(cmd).diagnostic(&source.Diagnostic{Warning: true, Message: path + " " + sound.Warning})
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	fmt.Fprintln(out, "time,hz,db,voiced")
	err = sound.Track(cmd.Context(), tracking, func(seconds float64, e f0.Estimate) error {
		voiced := 0
		if e.Voiced {
			voiced = 1
		}
		_, err := fmt.Fprintf(out, "%.5f,%.3f,%.2f,%d\n", seconds, e.Hz, e.DB, voiced)
		return err
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

// pitchFlag is a frequency that may be given as a note name.
type pitchFlag float64

func (p *pitchFlag) Set(text string) error {
	hz, err := f0.ParsePitch(text)
	if err == nil && hz <= 0 {
		err = errors.New("it must be above 0")
	}
	*p = pitchFlag(hz)
	return err
}

func (p *pitchFlag) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }
func (p *pitchFlag) Type() string   { return "PITCH" }
