package all

import _ "github.com/fmrender/fmrender/internal/ugens/fm" // frequency and phase modulation
