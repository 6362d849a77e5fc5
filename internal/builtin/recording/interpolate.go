package recording

// Cubic returns the value at f, from 0 to 1, between b and c on the cubic through four equally spaced points.
func Cubic(a, b, c, d, f float64) float64 {
	square := float64(0.5*(a+c)) - b
	cube := float64((d-a)*(1.0/6)) + float64(0.5*(b-c))
	return b + float64(f*(c-b-square-cube+float64(f*(square+float64(f*cube)))))
}
