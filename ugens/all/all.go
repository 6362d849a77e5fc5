// Package all links every family of opcodes, each of which declares itself.
package all

import (
	_ "github.com/fmrender/fmrender/ugens/adaptive" // for their declarations, as all below
	_ "github.com/fmrender/fmrender/ugens/analysis"
	_ "github.com/fmrender/fmrender/ugens/array"
	_ "github.com/fmrender/fmrender/ugens/bus"
	_ "github.com/fmrender/fmrender/ugens/delay"
	_ "github.com/fmrender/fmrender/ugens/envelope"
	_ "github.com/fmrender/fmrender/ugens/filter"
	_ "github.com/fmrender/fmrender/ugens/fm"
	_ "github.com/fmrender/fmrender/ugens/fourier"
	_ "github.com/fmrender/fmrender/ugens/granular"
	_ "github.com/fmrender/fmrender/ugens/language"
	_ "github.com/fmrender/fmrender/ugens/level"
	_ "github.com/fmrender/fmrender/ugens/lpc"
	_ "github.com/fmrender/fmrender/ugens/maths"
	_ "github.com/fmrender/fmrender/ugens/midi"
	_ "github.com/fmrender/fmrender/ugens/model"
	_ "github.com/fmrender/fmrender/ugens/note"
	_ "github.com/fmrender/fmrender/ugens/osc"
	_ "github.com/fmrender/fmrender/ugens/pitch"
	_ "github.com/fmrender/fmrender/ugens/random"
	_ "github.com/fmrender/fmrender/ugens/reverb"
	_ "github.com/fmrender/fmrender/ugens/sample"
	_ "github.com/fmrender/fmrender/ugens/scanned"
	_ "github.com/fmrender/fmrender/ugens/soundfont"
	_ "github.com/fmrender/fmrender/ugens/spatial"
	_ "github.com/fmrender/fmrender/ugens/spectral"
	_ "github.com/fmrender/fmrender/ugens/table"
	_ "github.com/fmrender/fmrender/ugens/text"
	_ "github.com/fmrender/fmrender/ugens/vector"
)
