package builtin

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/wire"
)

// Param is one result or argument of a signature.
type Param struct {
	Name     string
	Type     wire.Type
	Optional bool
	Default  float64
	Repeats  bool
}

// Params parses the form's signature.
func (f *Form) Params() (results, args []Param, err error) {
	left, right, ok := strings.Cut(f.Signature, "<-")
	if !ok {
		return nil, nil, fmt.Errorf("signature %q lacks <-", f.Signature)
	}
	if results, err = parseParams(left); err != nil {
		return nil, nil, err
	}
	args, err = parseParams(right)
	return results, args, err
}

func parseParams(list string) ([]Param, error) {
	if strings.TrimSpace(list) == "" {
		return nil, nil
	}
	var params []Param
	for field := range strings.SplitSeq(list, ",") {
		var p Param
		name, value, optional := strings.Cut(strings.TrimSpace(field), "=")
		if p.Optional = optional; optional {
			var err error
			if p.Default, err = strconv.ParseFloat(value, 64); err != nil {
				return nil, fmt.Errorf("default of %s: %w", name, err)
			}
		}
		name, p.Repeats = strings.CutSuffix(name, "...")
		p.Name, p.Type.Array = strings.CutSuffix(name, "[]")
		if p.Name == "" || strings.IndexByte("ikaSfxTU", p.Name[0]) < 0 {
			return nil, fmt.Errorf("parameter %q has no type letter", field)
		}
		p.Type.Kind = wire.Kind(p.Name[0])
		params = append(params, p)
	}
	return params, nil
}
