package all

import _ "github.com/fmrender/fmrender/internal/ugens/filter" // filters
