package all

import _ "github.com/fmrender/fmrender/internal/ugens/delay" // delay lines and their taps
