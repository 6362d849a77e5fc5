package all

import _ "github.com/fmrender/fmrender/internal/ugens/sample" // sound files and sampled tables
