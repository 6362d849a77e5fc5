package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/source"
)

// report shows what a render has made.
func (c *console) report(r *job.Report) { c.reportWork(r, counted(r.Notes, "note")) }

// reportWork shows what a job has made. work says what its time went into.
func (c *console) reportWork(r *job.Report, work string) {
	c.remark("%s: %s, %s, %d Hz%s", describeOutputs(r.Outputs), clock(r.Seconds()), counted(r.Format.Channels, "channel"), r.Format.Rate, describeFormat(r))
	if r.Frames > 0 {
		c.remark("  peak %s dB%s", decibels(r.Peaks...), describeGain(r.Gain))
	}
	c.remark("  %s in %.3f s, %s times real time", work, r.Elapsed.Seconds(), rounded(r.Seconds()/r.Elapsed.Seconds()))
	const listed = 8
	if len(r.Files) > listed {
		c.remark("  also %s and %d more", strings.Join(r.Files[:listed-1], ", "), len(r.Files)-listed+1)
	} else if len(r.Files) > 0 {
		c.remark("  also %s", strings.Join(r.Files, ", "))
	}
	if r.Seed != 0 {
		c.say("  the seed came from the clock; --seed %d gives this render again", r.Seed)
	}
	if r.Over > 0 {
		c.diagnostic(clipping(r))
	}
}

func clipping(r *job.Report) *source.Diagnostic {
	fate, remedy := "clipped", "lower the level, or use --normalize or -f"
	if r.Format.Encoding.IsFloat() || len(r.Outputs) == 0 {
		fate, remedy = "above full scale", "they will clip when played; --normalize prevents that"
	}
	return &source.Diagnostic{Warning: true, Message: fmt.Sprintf("%s %s, the first at %s, with a peak of %s dB; %s",
		counted(r.Over, "sample"), fate, clock(float64(r.FirstOver)/float64(r.Format.Rate)), decibels(r.Peak()), remedy)}
}

func describeOutputs(paths []string) string {
	switch {
	case len(paths) == 0:
		return "no file written"
	case len(paths) > 1:
		return paths[0] + " to " + paths[len(paths)-1]
	case paths[0] == "-":
		return "standard output"
	}
	return paths[0]
}

func describeFormat(r *job.Report) string {
	if len(r.Outputs) == 0 {
		return ""
	}
	return fmt.Sprintf(", %v %v", r.Format.Encoding, r.Format.Container)
}

func describeGain(gain float64) string {
	if gain == 1 {
		return ""
	}
	return ", after a gain of " + decibels(gain) + " dB"
}

func decibels(levels ...float64) string {
	words := make([]string, len(levels))
	for i, level := range levels {
		if words[i] = "-inf"; level > 0 {
			words[i] = fmt.Sprintf("%+.1f", 20*math.Log10(level))
		}
	}
	var lines []string
	for line := range slices.Chunk(words, 16) {
		lines = append(lines, strings.Join(line, " "))
	}
	return strings.Join(lines, "\n       ")
}

// clock writes a time in the forms that --from and --to take.
func clock(seconds float64) string {
	ms := int64(math.Round(1000 * seconds))
	if ms < 60_000 {
		return fmt.Sprintf("%.3f s", seconds)
	}
	if ms >= 3600_000 {
		return fmt.Sprintf("%d:%02d:%06.3f", ms/3600_000, ms/60_000%60, float64(ms%60_000)/1000)
	}
	return fmt.Sprintf("%d:%06.3f", ms/60_000, float64(ms%60_000)/1000)
}

func rounded(x float64) string {
	if x < 10 {
		return fmt.Sprintf("%.1f", x)
	}
	return fmt.Sprintf("%.0f", x)
}

func counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
