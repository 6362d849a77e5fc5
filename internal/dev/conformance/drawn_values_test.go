package conformance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
)

// change gives one argument another value.
type change struct {
	arg   int
	class string // negative, zero, above (its range, or sr/2), fraction (of a switch), other, k-rate, a-rate or table
	value string // an expression, in which @ is the example's value
}

// draw is one call of an opcode: a signature, and the example's arguments but for some changes.
type draw struct {
	*exampleCall
	signature
	changes []change
}

// drawnTables are what a table is swapped for: one with a guard point, and one that is no power of two.
const drawnTables = "f901 0 65 -7 .1 20 .9 44 .3\nf902 0 -100 -7 .2 30 1 70 .2\n"

var (
	figure      = regexp.MustCompile(`-?\b\d+(\.\d+)?\b`)
	statedRange = regexp.MustCompile(`(?:from|between|above) -?[\d.]+ (?:to|up to|and|to below|and below) (-?\d+(?:\.\d+)?)\b`)
	isChoice    = regexp.MustCompile(`^\w*(mode?|type|kind|skip|flg|flag|wave|wrap|scl):|: (unless|if not) 0\b|: -?[01] [a-z].*[,;] (or |and )?[12] [a-z]`)
	namesTable  = regexp.MustCompile(`^(an?|the)( \w+)? table\b|^the number of (an?|the) table`)
)

// changesOf returns what argument i is tried with, going by its line of Params.
func (c *exampleCall) changesOf(s signature, i int) (list []change) {
	p := s.params[i]
	meaning := c.op.Explain(p.Name)
	switch {
	case !isNumber(p):
		return nil
	case namesTable.MatchString(meaning) || strings.Contains(p.Name, "fn") || i < len(c.args) && strings.Contains(c.header+c.above, c.args[i]+" ftgen"):
		return []change{{i, "table", "901"}, {i, "table", "902"}, {i, "zero", "0"}, {i, "negative", "-1"}}
	}
	numbers, top := []float64{0, 1, -1}, math.Inf(1)
	if p.Name[0] != 'i' {
		numbers[2] = -1.5 // many of Csound's filters take -1 for "not yet tuned"
	}
	if i < len(c.args) {
		list = []change{{i, "negative", "-(@)"}, {i, "other", "(@) * .37"}, {i, "above", "(@) * 3.1"}}
	} else {
		numbers = append(numbers, .3, -.3, 2, 2.7)
	}
	for _, text := range figure.FindAllString(meaning, 6) {
		if x, _ := strconv.ParseFloat(text, 64); math.Abs(x) <= 200 {
			numbers = append(numbers, x)
		}
	}
	if m := statedRange.FindStringSubmatch(meaning); m != nil {
		top, _ = strconv.ParseFloat(m[1], 64)
		if top <= 5000 { // a greater one is a size, which would only be slow
			numbers = append(numbers, 1.25*top)
		}
	} else if strings.Contains(meaning, "Hz") {
		top = c.settings.header.SR / 2
		numbers = append(numbers, .61*top, top, 1.37*top, 2.29*top)
	} else if len(list) > 0 {
		list[2].class = "other"
	}
	slices.Sort(numbers)
	for _, x := range slices.Compact(numbers) {
		class := "other"
		switch {
		case x < 0:
			class = "negative"
		case x == 0:
			class = "zero"
		case x > top:
			class = "above"
		}
		list = append(list, change{i, class, strconv.FormatFloat(x, 'f', -1, 32)})
	}
	if isChoice.MatchString(p.Name + ": " + meaning) {
		for n, ch := range list {
			if strings.Contains(ch.value, ".") {
				list[n].class = "fraction"
			}
		}
	}
	if p.Name[0] != 'i' && p.Name[0] != 'a' {
		list = append(list, change{i, "k-rate", "(@) * kdrift"})
	}
	if p.Name[0] == 'a' || p.Name[0] == 'x' && (!s.direct || s.results[0].Name[0] == 'a') {
		list = append(list, change{i, "a-rate", "(@) * adrift"})
	}
	return list
}

// draws returns up to n different calls. Two thirds change one argument, or none, and the rest two or three.
func (c *exampleCall) draws(n int, random *rand.Rand) (list []draw) {
	var choices [][]draw // by signature
	for _, s := range c.signatures() {
		var singles []draw
		for i := range s.params {
			for _, ch := range c.changesOf(s, i) {
				singles = append(singles, draw{c, s, []change{ch}})
			}
		}
		if len(singles) > 0 {
			choices, list = append(choices, singles), append(append(list, draw{c, s, nil}), singles...)
		}
	}
	random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	list = list[:min(len(list), n-n/3)]
	for range min(n/3, len(list)/2) {
		singles := choices[random.IntN(len(choices))]
		d := draw{c, singles[0].signature, nil}
		for range 2 + random.IntN(2) {
			ch := singles[random.IntN(len(singles))].changes[0]
			if !slices.ContainsFunc(d.changes, func(other change) bool { return other.arg == ch.arg }) {
				d.changes = append(d.changes, ch)
			}
		}
		if slices.SortFunc(d.changes, func(a, b change) int { return a.arg - b.arg }); len(d.changes) > 1 {
			list = append(list, d)
		}
	}
	return list
}

// arguments returns the call's arguments, and the statements that bring them to their rates.
func (d draw) arguments() (args []string, statements string) {
	args = slices.Clone(d.args)
	for _, ch := range d.changes {
		for len(args) <= ch.arg {
			args = append(args, strconv.FormatFloat(d.params[len(args)].Default, 'f', -1, 64))
		}
		args[ch.arg] = strings.ReplaceAll(ch.value, "@", args[ch.arg])
	}
	for i, arg := range args {
		want, kind := d.params[i].Name[0], d.kindOf(arg)
		if want == 'x' && d.direct && d.signature.results[0].Name[0] != 'a' {
			want = d.signature.results[0].Name[0]
		}
		switch name := fmt.Sprintf("%cdrawn%d", want, i); {
		case !isNumber(d.params[i]) || want == 'x' || want == kind:
		case want == 'i':
			args[i] = ".37" // a signal has no value yet
		case want == 'k' && kind == 'a':
			args[i], statements = name, statements+fmt.Sprintf("%s downsamp %s\n", name, arg)
		case want == 'a' || d.Func != nil:
			args[i], statements = name, statements+fmt.Sprintf("%s = %s\n", name, arg)
		}
	}
	return args, statements
}

var output = regexp.MustCompile(`(?m)^\s*out\s`)

// body returns an instrument that plays the draw, and is silent after so many periods.
func (d draw) body(periods int) string {
	args, text := d.arguments()
	if d.direct {
		var results, terms []string
		for i, p := range d.signature.results {
			results = append(results, fmt.Sprintf("%cresult%d", strings.Replace(p.Name, "x", "a", 1)[0], i))
			terms = append(terms, fmt.Sprintf("%s / %d", results[i], i+1))
		}
		text += fmt.Sprintf("%s %s %s\naresults = %s\n", strings.Join(results, ", "), d.op.Name, strings.Join(args, ", "), strings.Join(terms, " + "))
		if args = d.args; d.Effects&builtin.ReadsLine != 0 || nests.MatchString(d.below) {
			text += d.left + strings.Join(args, ", ") + d.right + d.below
		}
		text += "aheard = aresults\n"
	} else {
		text += d.left + strings.Join(args, ", ") + d.right + d.below
	}
	return "seed 1\nrndseed .5\nkdrift init .6\nkdrift line .6, p3, 1.3\nadrift line .6, p3, 1.3\naheard init 0\n" +
		output.ReplaceAllString(d.above+text, "aheard = ") + fmt.Sprintf("if timeinstk() < %d then\nout aheard\nendif", periods)
}

// nests finds the end of a block that a call stands in.
var nests = regexp.MustCompile(`\b(endif|od|rireturn|loop_\w+)\b|(?m)^\w+:`)

// traits names the draw for testdata/drawn.differences: "oscil a xcps negative", once for each change.
func (d draw) traits() (list []string) {
	form := d.op.Name + " -"
	if results := d.signature.results; len(results) > 0 {
		form = d.op.Name + " " + results[0].Name[:1]
	}
	for _, ch := range d.changes {
		list = append(list, fmt.Sprintf("%s %s %s", form, d.params[ch.arg].Name, ch.class))
	}
	if list == nil {
		return []string{form + " as is"}
	}
	return list
}

func (d draw) String() string {
	args, statements := d.arguments()
	return strings.ReplaceAll(statements, "\n", "; ") + d.op.Name + " " + strings.Join(args, ", ")
}
