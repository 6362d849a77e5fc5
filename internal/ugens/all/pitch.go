package all

import _ "github.com/fmrender/fmrender/internal/ugens/pitch" // the pitch conversions
