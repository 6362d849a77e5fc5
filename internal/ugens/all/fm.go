package all

// Frequency and phase modulation.
import _ "github.com/fmrender/fmrender/internal/ugens/fm"
