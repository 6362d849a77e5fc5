package all

// The oscillators.
import _ "github.com/fmrender/fmrender/internal/ugens/osc"
