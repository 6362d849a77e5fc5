package all

import _ "github.com/fmrender/fmrender/internal/ugens/model" // strings and wind instruments
