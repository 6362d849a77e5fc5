package all

import (
	_ "github.com/fmrender/fmrender/internal/ugens/bus"  // output, input, panning, zak and channels
	_ "github.com/fmrender/fmrender/internal/ugens/note" // events, triggers and clocks
)
