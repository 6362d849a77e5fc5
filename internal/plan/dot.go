package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

// Tie says why some of an instrument has to step with other notes.
type Tie struct {
	Instrument int
	Pos        source.Pos // of the statement that causes it
	Text       string
	Ops        []int // the indices of the operations that step
}

// DOT returns the dataflow graph of an instrument in Graphviz's language, with both sides of every
// i-rate branch. What must step period by period is boxed, with the reason. What steps with other
// notes is shaded, and the ties say why.
func DOT(program *ir.Program, instrument int, ties []Tie) string {
	c := NewLibrary(program, func(int) float64 { return 0 }, Mode{}).Code(program.Instruments[instrument])
	title := "instr " + program.InstrumentName(instrument)
	g := newGraph(c.newPath(nil, c.ksmps, false))
	splits := ties == nil && g.Leads == nil && g.Split() != nil
	shaded := map[int]string{}
	for _, tie := range ties {
		line, _, _ := tie.Pos.Locate()
		title += fmt.Sprintf("\nline %d: %s", line, tie.Text)
		for _, index := range tie.Ops {
			shaded[index] = " style=filled"
		}
	}
	if ties == nil && g.Leads != nil {
		line, _, _ := g.Leads[0].Op.Pos.Locate()
		title += fmt.Sprintf("\nline %d: a note that gets here steps with the scheduler, on one thread: %s", line, g.Leads[0].Text)
	}
	var w strings.Builder
	fmt.Fprintf(&w, "digraph %q {\n\tlabel=%q\n\tlabelloc=t\n\tnode [shape=box]\n", strings.Split(title, "\n")[0], title)
	for i, group := range g.groups {
		why := groupReason(group)
		if splits && slices.ContainsFunc(group, func(n *node) bool { return len(n.ops) > 1 }) {
			why = strings.Replace(why, "period by period", "conditions period by period, the rest wide while they hold", 1)
		}
		if why != "" {
			fmt.Fprintf(&w, "\tsubgraph cluster_%d {\n\t\tlabel=%q\n\t\tcolor=red\n", i, why)
		}
		for _, n := range group {
			for _, op := range n.ops {
				line, _, _ := op.Pos.Locate()
				fmt.Fprintf(&w, "\t%sn%d [label=%q%s]\n", strings.Repeat("\t", int(flag(why != ""))), op.Index, fmt.Sprintf("%s\nline %d", op.Name, line), shaded[op.Index])
			}
		}
		if why != "" {
			w.WriteString("\t}\n")
		}
	}
	g.writeEdges(&w)
	return w.String() + "}\n"
}

func groupReason(group []*node) string {
	var reasons []string
	for _, n := range group {
		if n.steps != "" && !slices.Contains(reasons, n.steps) {
			reasons = append(reasons, n.steps)
		}
	}
	switch {
	case len(reasons) > 0:
		return "period by period: " + strings.Join(reasons, "; ")
	case len(group) > 1:
		return "as wide as its shortest delay: feedback through a delay line"
	}
	return ""
}

// writeEdges joins each argument to the latest assignment before it: dashed if that lies in the previous period, bold for audio.
func (g *graph) writeEdges(w *strings.Builder) {
	latest, writers := map[*Var]*Op{}, map[int]*Op{}
	for _, op := range g.Ops {
		for _, v := range op.Results {
			latest[v] = op
		}
		if op.Effects&builtin.ClosesLine != 0 {
			writers[op.Line] = op
		}
	}
	for _, op := range g.Ops {
		for _, v := range op.Args {
			from, style := latest[v], "solid"
			switch {
			case from == nil:
				continue
			case from.Index >= op.Index:
				style = "dashed"
			case v.audio():
				style = "bold"
			}
			fmt.Fprintf(w, "\tn%d -> n%d [label=%q style=%s]\n", from.Index, op.Index, v.Name, style)
		}
		if writer := writers[op.Line]; writer != nil && writer != op {
			fmt.Fprintf(w, "\tn%d -> n%d [label=\"delay line\" style=dotted]\n", writer.Index, op.Index)
		}
		for _, v := range op.Results {
			latest[v] = op
		}
	}
}
