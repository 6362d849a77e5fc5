package all

import _ "github.com/fmrender/fmrender/internal/ugens/reverb" // combs, reverberators and convolution
