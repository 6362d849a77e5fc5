package all

import _ "github.com/fmrender/fmrender/internal/ugens/random" // noise and random numbers
