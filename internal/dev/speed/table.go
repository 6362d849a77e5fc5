package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// contender is one column of the table.
type contender struct {
	title      string
	flags, env []string
}

var contenders = []contender{
	{title: fmt.Sprintf("%d threads", runtime.NumCPU())},
	{title: "1 thread", flags: []string{"-j1"}},
	{title: fmt.Sprintf("%d threads, no AVX2", runtime.NumCPU()), env: []string{"GODEBUG=cpu.avx2=off"}},
}

const timeout = 5 * time.Minute

func (s *timer) table(ctx context.Context, pieces [][]string) error {
	if _, err := exec.LookPath("csound"); err != nil {
		return err
	}
	if said, err := exec.CommandContext(ctx, "go", "build", "-o", s.path("fmrender.exe"), "./cmd/fmrender").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, said)
	}
	fmt.Print("| Piece | Csound |")
	for _, c := range contenders {
		fmt.Printf(" %s |", c.title)
	}
	fmt.Printf("\n|---|%s\n", strings.Repeat("--:|", len(contenders)+1))
	logs, timed := make([]float64, len(contenders)), 0
	for _, files := range pieces {
		seconds, err := s.measure(ctx, files)
		name := strings.TrimSuffix(filepath.Base(files[0]), filepath.Ext(files[0]))
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			fmt.Fprintf(os.Stderr, "%s is left out: %v\n", name, err)
		case seconds != nil:
			timed++
			fmt.Printf("| %s | %.2f s |", name, seconds[0])
			for i, ours := range seconds[1:] {
				logs[i] += math.Log(seconds[0] / ours)
				fmt.Printf(" %.1f× |", seconds[0]/ours)
			}
			fmt.Println()
		}
	}
	fmt.Print("| **geometric mean** | |")
	for _, sum := range logs {
		fmt.Printf(" **%.1f×** |", math.Exp(sum/float64(max(timed, 1))))
	}
	fmt.Println()
	return nil
}

// measure returns the median time of Csound and then of each contender, or nil if Csound is too quick to count.
func (s *timer) measure(ctx context.Context, files []string) ([]float64, error) {
	flags := []string{"-+ignore_csopts=1", "-d", "-m0", "-W", "-f", "--env:SSDIR=" + s.sounds, "-o", s.path("out.wav")}
	if input := s.inputOf(files); input != "" {
		flags = append(flags, "-i", input)
	}
	theirs := files
	if other := strings.TrimSuffix(files[0], ".csd") + forCsound; exists(other) {
		theirs = []string{other}
	}
	times := make([][]float64, len(contenders)+1)
	for range max(s.runs, 1) {
		seconds, err := s.timeOf(ctx, "csound", slices.Concat(flags, theirs), nil)
		if err != nil || seconds < s.least {
			return nil, err
		}
		times[0] = append(times[0], seconds)
		for i, c := range contenders {
			if seconds, err = s.timeOf(ctx, s.path("fmrender.exe"), slices.Concat(flags, c.flags, []string{"--timing=block"}, files), c.env); err != nil {
				return nil, err
			}
			times[i+1] = append(times[i+1], seconds)
		}
	}
	medians := make([]float64, len(times))
	for i, runs := range times {
		slices.Sort(runs)
		medians[i] = runs[len(runs)/2]
	}
	return medians, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (s *timer) timeOf(ctx context.Context, program string, args, env []string) (float64, error) {
	if err := os.RemoveAll(s.path("out.wav")); err != nil {
		return 0, err
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = append(os.Environ(), env...)
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return 0, fmt.Errorf("%s: %w", filepath.Base(program), err)
	}
	return time.Since(start).Seconds(), nil
}
