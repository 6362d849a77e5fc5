package all

import _ "github.com/fmrender/fmrender/internal/ugens/granular" // grains, wavesets and PSOLA
