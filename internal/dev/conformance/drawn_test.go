package conformance

import (
	"cmp"
	"flag"
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

var (
	drawCount   = flag.Int("draws", 1, "TestDrawn: the most draws for an opcode")
	drawSeed    = flag.Uint64("seed", 1, "TestDrawn: the seed; 0 for a fresh one")
	drawOpcodes = flag.String("opcodes", "", "TestDrawn: a regular expression for the whole names of the opcodes to draw")
)

// undrawn are the families that make no signal of their arguments.
var undrawn = []string{"language", "text", "MIDI", "output", "no effect offline"}

// TestDrawn varies the arguments of each opcode's example, and holds the sound against Csound's; see testdata/README.md.
func TestDrawn(t *testing.T) {
	csound, err := FindCsound()
	if err != nil {
		t.Skip("csound is not installed")
	}
	seed, known := cmp.Or(*drawSeed, rand.Uint64()), readDifferences(t)
	t.Logf("-seed %d", seed)
	families := drawableCalls(t)
	for _, family := range slices.Sorted(maps.Keys(families)) {
		t.Run(family, func(t *testing.T) {
			t.Parallel()
			j := jury{t: t, csound: csound, known: known, found: map[string]bool{}}
			var batch []draw
			slices.SortStableFunc(families[family], func(a, b *exampleCall) int { return strings.Compare(a.piece(), b.piece()) })
			for _, c := range families[family] {
				name := fnv.New64()
				name.Write([]byte(c.op.Name))
				if len(batch) >= 80 || len(batch) > 0 && c.piece() != batch[0].piece() {
					j.hear(batch)
					batch = nil
				}
				batch = append(batch, c.draws(*drawCount, rand.New(rand.NewPCG(seed, name.Sum64())))...)
			}
			j.hear(batch)
			t.Logf("%d opcodes, %d draws, of which Csound played %d and %d differ as listed", len(families[family]), j.draws, j.played, j.listed)
			if j.draws >= 20 && j.played < j.draws/3 {
				t.Error("Csound played too few to prove anything")
			}
		})
	}
}

// drawableCalls returns the calls by family.
func drawableCalls(t *testing.T) map[string][]*exampleCall {
	wanted, err := regexp.Compile("^(" + cmp.Or(*drawOpcodes, ".*") + ")$")
	if err != nil {
		t.Fatal(err)
	}
	settings := map[*builtin.Opcode]testCase{}
	for _, c := range slices.Concat(slices.Collect(maps.Values(readCases(t)))...) {
		if name, isExample := strings.CutPrefix(c.name, examplePrefix); isExample {
			settings[vocabulary()[name]] = c
		}
	}
	families := map[string][]*exampleCall{}
	for _, op := range vocabulary().List() {
		given := cmp.Or(settings[op], newCase(examplePrefix))
		if given.orchestra = op.Example; op.Own || given.unlike != "" || slices.Contains(undrawn, op.Family) || !wanted.MatchString(op.Name) {
			continue
		}
		if c := findCall(op, given); c != nil && len(c.draws(1, rand.New(rand.NewPCG(0, 0)))) > 0 {
			families[op.Family] = append(families[op.Family], c)
		} else if *drawOpcodes != "" {
			t.Logf("%s has nothing to draw", op.Name)
		}
	}
	return families
}

// readDifferences returns what matches the traits in testdata/drawn.differences.
func readDifferences(t *testing.T) *regexp.Regexp {
	text, err := os.ReadFile("testdata/drawn.differences")
	if err != nil {
		t.Fatal(err)
	}
	var patterns []string
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			patterns = append(patterns, line)
		}
	}
	return regexp.MustCompile("^(?:" + strings.Join(patterns, "|") + ")$")
}

// jury reports each trait that departs from Csound once.
type jury struct {
	t                     *testing.T
	csound                Csound
	known                 *regexp.Regexp
	found                 map[string]bool
	draws, played, listed int
}

// hangsCsound matches traits at which Csound spins until it is stopped. They count as its failures, untried.
var hangsCsound = regexp.MustCompile(`^(vexp|vexpseg|vrandh|vwrap|hilbert2) . \w+ negative$|^flanger a imaxd zero$`)

func (j *jury) hear(draws []draw) {
	draws = slices.DeleteFunc(draws, func(d draw) bool {
		if !slices.ContainsFunc(d.traits(), hangsCsound.MatchString) {
			return false
		}
		j.draws++
		if fault := j.fault(d, nil); fault != "" {
			j.t.Errorf("%s: %s", d, fault)
		}
		return true
	})
	slices.SortStableFunc(draws, func(a, b draw) int { return len(a.changes) - len(b.changes) })
	for i, want := range j.csound.theirs(j.t, draws) {
		if j.draws++; want != nil {
			j.played++
		}
		if fault := j.fault(draws[i], want); fault != "" {
			j.narrow(draws[i])
		}
	}
}

// narrow reports the fewest changes of a draw that fail alone, where no other draw can have upset Csound.
func (j *jury) narrow(d draw) {
	alone := func(d draw) string { return j.fault(d, j.csound.theirs(j.t, []draw{d})[0]) }
	fault := alone(d)
	for i := len(d.changes) - 1; i >= 0 && len(d.changes) > 1 && fault != ""; i-- {
		fewer := draw{d.exampleCall, d.signature, slices.Delete(slices.Clone(d.changes), i, i+1)}
		if still := alone(fewer); still != "" {
			d, fault = fewer, still
		}
	}
	if fault != "" {
		traits := strings.Join(d.traits(), " & ")
		j.found[traits] = true
		j.t.Errorf("%s: %s: %s", traits, d, fault)
	}
}

// fault says what is wrong with our sound of a draw, or returns "".
func (j *jury) fault(d draw, want []float64) string {
	got, err := d.ours()
	if err != nil && strings.Contains(piecetest.Explain(err), "internal error") {
		return piecetest.Explain(err)
	}
	fault := d.departure(want, got, err)
	traits := append(d.traits(), strings.Join(d.traits(), " & "), draw{d.exampleCall, d.signature, nil}.traits()[0])
	switch {
	case fault == "" || slices.ContainsFunc(traits, func(trait string) bool { return j.found[trait] }):
		return ""
	case slices.ContainsFunc(traits, j.known.MatchString):
		j.listed++
		return ""
	}
	return fault
}

const (
	inaudible = 1e-4
	loud      = 1e3 // the most that is still a usable sound
	huge      = 1e9 // the most that is still a usable number
)

func peakOf(x []float64) (peak float64) {
	for _, v := range x {
		if math.IsNaN(v) {
			return math.Inf(1)
		}
		peak = max(peak, math.Abs(v))
	}
	return peak
}

// departure holds our sound, or our error, against Csound's sound, which is nil if it failed.
func (d draw) departure(want, got []float64, refusal error) string {
	theirs, ours, bound := peakOf(want), peakOf(got), float64(loud)
	if slices.Contains([]string{"maths", "pitch", "envelopes", "random"}, d.op.Family) {
		bound = huge
	}
	switch {
	case want == nil || theirs > bound:
		if ours > 1000*max(bound, theirs) {
			return fmt.Sprintf("it peaks at %.3g, where Csound fails or blows up", ours)
		}
		return ""
	case theirs < inaudible && ours < inaudible:
		return ""
	case refusal != nil:
		reason, _, _ := strings.Cut(piecetest.Explain(refusal), "\n")
		return fmt.Sprintf("Csound peaks at %.3g, but %s", theirs, reason)
	}
	settings := d.settings
	if settings.differs != "" && !settings.exactWhenShared() {
		if gap := 20 * math.Log10(piecetest.RMS(got)/piecetest.RMS(want)); math.Abs(gap) > 2*max(settings.within, 3) {
			return fmt.Sprintf("its level is %+.0f dB; it peaks at %.3g, Csound at %.3g", gap, ours, theirs)
		}
		return ""
	}
	rate := int(settings.header.SR)
	difference, err := sounddiff.Compare(sounddiff.FromSamples(rate, [][]float64{want}), sounddiff.FromSamples(rate, [][]float64{got}))
	if err != nil {
		return err.Error()
	}
	if tolerance := max(-60, settings.tolerance+20); !difference.Within(tolerance) {
		n := 0
		for n < len(want)-1 && math.Abs(want[n]-got[n]) < theirs/1000 {
			n++
		}
		return fmt.Sprintf("%.0f dB; it peaks at %.3g, Csound at %.3g; frame %d is %.5g, not %.5g", difference.Residual(), ours, theirs, n, got[n], want[n])
	}
	return ""
}
