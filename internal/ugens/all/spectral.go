package all

import _ "github.com/fmrender/fmrender/internal/ugens/spectral" // f-signals and the phase vocoder
