package spectral

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

const (
	mostIndex  = 50
	mostOrders = 66   // of sidebands at that index
	faintest   = 1e-4 // lines this far below the strongest partial are left out
)

// sidebandOrders returns the k beyond which J_k(index) is below faintest.
func sidebandOrders(index float64) int {
	return min(int(index+float64(4*math.Cbrt(index)))+2, mostOrders)
}

// bessels sets j[k] to J_k(x), by Miller's method: J_k-1 = 2k/x J_k - J_k+1 runs down from an order
// at which J is negligible, and J_0 + 2 J_2 + 2 J_4 + ... = 1 gives the scale.
func bessels(j []float64, x float64) {
	clear(j)
	if math.Abs(x) < 1e-9 {
		j[0] = 1
		return
	}
	above, value, sum, twice := 0.0, 1.0, 0.0, 2/x
	for k := sidebandOrders(math.Abs(x)) + 3; k > 0; k-- {
		if k < len(j) {
			j[k] = value
		}
		if k%2 == 0 {
			sum += value
		}
		above, value = value, float64(float64(k)*twice*value)-above
	}
	j[0] = value
	simd.MulConst(j, j, 1/(value+sum+sum))
}
