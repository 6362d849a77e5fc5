// Package all links every family of opcodes, each of which declares itself.
package all

import (
	_ "github.com/fmrender/fmrender/internal/ugens/adaptive" // for their declarations, as all below
	_ "github.com/fmrender/fmrender/internal/ugens/array"
	_ "github.com/fmrender/fmrender/internal/ugens/bus"
	_ "github.com/fmrender/fmrender/internal/ugens/delay"
	_ "github.com/fmrender/fmrender/internal/ugens/envelope"
	_ "github.com/fmrender/fmrender/internal/ugens/filter"
	_ "github.com/fmrender/fmrender/internal/ugens/fm"
	_ "github.com/fmrender/fmrender/internal/ugens/granular"
	_ "github.com/fmrender/fmrender/internal/ugens/language"
	_ "github.com/fmrender/fmrender/internal/ugens/level"
	_ "github.com/fmrender/fmrender/internal/ugens/maths"
	_ "github.com/fmrender/fmrender/internal/ugens/model"
	_ "github.com/fmrender/fmrender/internal/ugens/note"
	_ "github.com/fmrender/fmrender/internal/ugens/osc"
	_ "github.com/fmrender/fmrender/internal/ugens/pitch"
	_ "github.com/fmrender/fmrender/internal/ugens/random"
	_ "github.com/fmrender/fmrender/internal/ugens/reverb"
	_ "github.com/fmrender/fmrender/internal/ugens/sample"
	_ "github.com/fmrender/fmrender/internal/ugens/spectral"
	_ "github.com/fmrender/fmrender/internal/ugens/table"
	_ "github.com/fmrender/fmrender/internal/ugens/text"
)
