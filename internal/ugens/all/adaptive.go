package all

import _ "github.com/fmrender/fmrender/internal/ugens/adaptive" // adaptive FM, coefficient modulation and pitch tracking
