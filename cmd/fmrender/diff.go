package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
)

func init() { register(newDiffCommand) }

func newDiffCommand() *cobra.Command {
	var tolerance float64
	var mask bool
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Tell where and by how much two sound files differ",
		Long: `Tell where and by how much two sound files differ. The residual is the energy of the difference over
that of A, in dB. The first place is where a sample first differs by more than the tolerance, counted from the
RMS level of A. The exit status is 0 if the lengths are equal and the residual is within the tolerance, else 1.

With --mask it tells whether the difference can be heard. The noise-to-mask ratio is the error's energy in each
critical band over what A hides there, in dB; below -10 dB it counts as inaudible. It compares spectra, not phases.`,
		Example: `  fmrender diff before.wav after.wav
  fmrender diff --tolerance -60 master.wav cd.flac
  fmrender diff --tolerance -inf a.wav b.wav      # every sample must be equal
  fmrender diff --mask clean.wav aliased.wav`,
		Args: fileArgs(2, 2, "two sound files to compare"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if mask && !cmd.Flags().Changed("tolerance") {
				tolerance = sounddiff.Inaudible
			}
			d, err := measureDifference(paths[0], paths[1], mask, tolerance)
			if err != nil {
				return err
			}
			verdict, status := "same", error(nil)
			if !d.Within(tolerance) {
				verdict, status = "different", errReported
			}
			if mask && tolerance == sounddiff.Inaudible {
				verdict = map[string]string{"same": "inaudible", "different": "audible"}[verdict]
			}
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\n%s\n", d.Describe(tolerance), verdict); err != nil {
				return err
			}
			return status
		},
	}
	cmd.Flags().Float64Var(&tolerance, "tolerance", sounddiff.DefaultTolerance, "the greatest residual that counts as the same, in `DB`")
	cmd.Flags().BoolVar(&mask, "mask", false, "judge by the noise-to-mask ratio; the tolerance is then -10 by default")
	return cmd
}

type difference interface {
	Within(tolerance float64) bool
	Describe(tolerance float64) string
}

func measureDifference(a, b string, mask bool, tolerance float64) (difference, error) {
	if mask {
		if math.IsNaN(tolerance) {
			return nil, usagef("--tolerance is a number of dB, as in --tolerance -10")
		}
		return sounddiff.MaskFiles(a, b)
	}
	if err := checkTolerance(tolerance); err != nil {
		return nil, err
	}
	return sounddiff.CompareFiles(a, b)
}

func checkTolerance(tolerance float64) error {
	if tolerance > 0 || math.IsNaN(tolerance) {
		return usagef("--tolerance is in dB below the signal, so it is negative, as in --tolerance -60")
	}
	return nil
}
