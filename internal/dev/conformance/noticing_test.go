package conformance

import (
	"context"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fmrender/fmrender/internal/builtin"
)

var mutants = flag.String("mutants", "", "spoil each form of the opcodes that match this `pattern`, and demand that a case notices")

// TestRandomOpcodesCannotBeConstants spoils the opcodes whose cases are likeliest to be judged by their spectra alone.
func TestRandomOpcodesCannotBeConstants(t *testing.T) {
	t.Parallel()
	demandNotice(t, func(op *builtin.Opcode) bool { return op.Family == "random" || op.Facts&builtin.Draws != 0 }, frozen)
}

// idle has the opcodes whose own code does nothing, so that no fault in it can be observed, with the reason.
var idle = map[string]string{
	"denorm":       "tiny numbers are flushed to zero anyway",
	"prealloc":     "it only prepares memory for live playing",
	"subinstrinit": "the compiler turns it into #nest and a call",
}

func TestEveryFaultIsNoticed(t *testing.T) {
	if *mutants == "" {
		t.Skip("it runs with -mutants=.")
	}
	wanted := regexp.MustCompile(*mutants)
	demandNotice(t, func(op *builtin.Opcode) bool {
		return wanted.MatchString(op.Name) && !strings.HasPrefix(op.Family, "no effect") && idle[op.Name] == ""
	}, halved, frozen)
}

func demandNotice(t *testing.T, wanted func(*builtin.Opcode) bool, faults ...fault) {
	search := newSearch(t)
	counts := map[string]int{}
	for _, id := range everyForm() {
		op := vocabulary()[id.opcode]
		for _, f := range faults {
			if !wanted(op) || !f.applies(op.Forms[id.index]) {
				continue
			}
			m := &mutant{formID: id, fault: f}
			outcome, compared := "noticed", false
			switch noticed := search.notices(m, &compared); {
			case noticed:
			case !compared:
				outcome = "not compared"
				t.Logf("%s: %s, %s", outcome, id, f)
			case !m.bit.Load():
				outcome = "changed nothing"
				t.Logf("%s: %s, %s", outcome, id, f)
			default:
				outcome = "missed"
				t.Errorf("no case notices when it is %s: %s", f, id)
			}
			counts[fmt.Sprint(f, " and ", outcome)]++
		}
	}
	t.Log(counts)
}

// search finds the cases that start a form, and plays them with its mutants.
type search struct {
	t       *testing.T
	tracer  *tracer
	cases   []testCase
	naming  map[string][]int        // the cases that name an opcode
	started map[int]map[formID]bool // by case, once traced
}

func newSearch(t *testing.T) *search {
	s := &search{t: t, tracer: newTracer(), naming: map[string][]int{}, started: map[int]map[formID]bool{}}
	s.cases = slices.DeleteFunc(everyCase(t), func(c testCase) bool { return !c.isCompared() })
	for i, c := range s.cases {
		for _, name := range word.FindAllString(c.orchestra, -1) {
			if op := vocabulary()[name]; op != nil && !slices.Contains(s.naming[op.Name], i) {
				s.naming[op.Name] = append(s.naming[op.Name], i)
			}
		}
	}
	return s
}

// candidates returns the cases that may start a form of the opcode: all, if it is the compiler's own.
func (s *search) candidates(opcode string) []int {
	if !strings.HasPrefix(opcode, "#") {
		return s.naming[opcode]
	}
	all := make([]int, len(s.cases))
	for i := range all {
		all[i] = i
	}
	return all
}

// notices reports whether some case that passes without the fault fails with it, and whether any starts the form.
func (s *search) notices(m *mutant, compared *bool) bool {
	opcodes := rewrite([]formID{m.formID}, m.spoil)
	for _, i := range s.candidates(m.opcode) {
		c := s.cases[i]
		if s.started[i] == nil {
			s.started[i] = s.tracer.trace(s.t, c, nil)
		}
		if s.started[i][m.formID] {
			if *compared = true; !s.passes(c, opcodes) && m.bit.Load() {
				return true
			}
		}
	}
	return false
}

// passes is the comparison of a case, in lock-step.
func (s *search) passes(c testCase, opcodes builtin.Registry) bool {
	judge := c.oracle(s.t)
	compiled, err := c.compile(opcodes)
	if err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(s.t.Context(), 20*time.Second)
	defer cancel()
	for _, mode := range slices.Backward(c.comparisons()) {
		mode.Lockstep, mode.Limits.Loops = true, 1e7
		if out, err := compiled.play(ctx, mode); err != nil || provesNothing(out) || judge(out, mode) != nil {
			return false
		}
	}
	return true
}
