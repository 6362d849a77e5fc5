package text

import (
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/printf"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	var forms []builtin.Form
	for _, tail := range []string{"", ", Sformat", ", Sformat, Slabel"} {
		forms = append(forms, step.Once("<- iarr[]"+tail, builtin.Prints, printArrayNow))
		if tail != "" {
			forms = append(forms, step.Once("<- Sarr[]"+tail, builtin.Prints, printArrayNow))
		}
	}
	for _, array := range []string{"<- karr[]", "<- Sarr[]"} {
		for _, tail := range []string{", ktrigger=-1", ", ktrigger, Sformat", ", ktrigger, Sformat, Slabel"} {
			forms = append(forms, printing(array+tail, func() gate { return &edge{} },
				func(p *printer) (string, error) { return arrayText(&p.Call, 2) }))
		}
	}
	for _, tail := range []string{", Sformat", ", Sformat, Slabel"} {
		forms = append(forms, printing("<- karr[]"+tail, func() gate { return open{} },
			func(p *printer) (string, error) { return arrayText(&p.Call, 1) }))
	}
	builtin.Declare(builtin.Opcode{
		Name: "printarray", Family: "arrays",
		Doc: "Prints an array, each element in Sformat, under Slabel. With ktrigger it prints when that rises above 0, " +
			"or in every period if it is negative.",
		Params: `
				xarr, Sarr: the array
				ktrigger: prints when it rises above 0, and in every period while it is negative
				Sformat: how to write one element, as in C's printf
				Slabel: a line to print first`,
		Example: "ichord[] fillarray 220, 275, 330\nprintarray ichord, \"%d\", \"the chord\"",
		Forms:   forms,
	})
}

// edge opens when the second argument rises above 0, and while it is negative.
type edge struct{ last float64 }

func (g *edge) start(*ugens.Init) bool {
	g.last = 0
	return false
}

func (g *edge) opens(c *step.Call, _ int64) bool {
	now, before := c.Float(1), g.last
	g.last = now
	return now < 0 || now > 0 && before <= 0
}

func printArrayNow(c *step.Call) error {
	text, err := arrayText(c, 1)
	if err == nil {
		c.Print(text)
	}
	return err
}

// arrayText writes the first argument, a row a line. The format and the label, if any, begin at options.
func arrayText(c *step.Call, options int) (string, error) {
	a, isText := c.Array(0), c.Args[0].Type.Kind == wire.S
	pattern, gap, n := "%.4f", " ", len(a.Numbers)
	if isText {
		pattern, gap, n = `"%s"`, ", ", len(a.Strings)
	}
	if len(c.Args) > options && len(c.Text(options)) > 1 {
		pattern = c.Text(options)
	}
	var out strings.Builder
	if len(c.Args) > options+1 && c.Text(options+1) != "" {
		out.WriteString(c.Text(options+1) + "\n")
	}
	for i := range n {
		row := a.Dims[len(a.Dims)-1]
		if i%row == 0 && len(a.Dims) > 1 {
			fmt.Fprintf(&out, "%4d: ", i/row)
		}
		field, err := printf.Format(pattern, func() (printf.Value, bool) {
			if isText {
				return printf.Value{Text: a.Strings[i], IsText: true}, true
			}
			return printf.Value{Number: a.Numbers[i]}, true
		})
		if err != nil {
			return "", err
		}
		if out.WriteString(field); out.Len() > 16*printf.MaxLength {
			return "", printf.ErrTooLong
		}
		if (i+1)%row == 0 {
			out.WriteString("\n")
		} else {
			out.WriteString(gap)
		}
	}
	return out.String(), nil
}
