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
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Tell where and by how much two sound files differ",
		Long: `Tell where and by how much two sound files differ. The residual is the energy of the difference over
that of A, in dB. The first place is where a sample first differs by more than the tolerance, counted from the
RMS level of A. The exit status is 0 if the lengths are equal and the residual is within the tolerance, else 1.`,
		Example: `  fmrender diff before.wav after.wav
  fmrender diff --tolerance -60 master.wav cd.flac
  fmrender diff --tolerance -inf a.wav b.wav      # every sample must be equal`,
		Args: fileArgs(2, 2, "two sound files to compare"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := checkTolerance(tolerance); err != nil {
				return err
			}
			d, err := sounddiff.CompareFiles(paths[0], paths[1])
			if err != nil {
				return err
			}
			verdict, status := "same", error(nil)
			if !d.Within(tolerance) {
				verdict, status = "different", errReported
			}
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\n%s\n", d.Describe(tolerance), verdict); err != nil {
				return err
			}
			return status
		},
	}
	cmd.Flags().Float64Var(&tolerance, "tolerance", sounddiff.DefaultTolerance, "the greatest residual that counts as the same, in `DB`")
	return cmd
}

func checkTolerance(tolerance float64) error {
	if tolerance > 0 || math.IsNaN(tolerance) {
		return usagef("--tolerance is in dB below the signal, so it is negative, as in --tolerance -60")
	}
	return nil
}
