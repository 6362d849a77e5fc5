package voicing

// Formants returns the three lowest formants of one of 32 phonemes, in Hz: sixteen vowels, liquids
// and nasals, and then fricatives, breaths and stops.
func Formants(phoneme int) [3]float64 { return formants[phoneme] }

// Phonemes is the number of phonemes.
const Phonemes = len(formants)

var formants = [...][3]float64{
	{273, 2086, 2754}, {385, 2056, 2587}, {515, 1805, 2526}, {773, 1676, 2380}, // eee ihh ehh aaa
	{770, 1153, 2450}, {637, 895, 2556}, {637, 895, 2556}, {561, 1084, 2541}, // ahh aww ohh uhh
	{515, 1031, 2572}, {349, 918, 2350}, {394, 1297, 1441}, {462, 1200, 2500}, // uuu ooo rrr lll
	{265, 1176, 2352}, {204, 1570, 2481}, {204, 1570, 2481}, {204, 1570, 2481}, // mmm nnn nng ngg
	{1000, 2800, 7425}, {0, 2000, 5257}, {100, 4000, 5500}, {2693, 4000, 6123}, // fff sss thh shh
	{1000, 2800, 7425}, {273, 2086, 2754}, {349, 918, 2350}, {770, 1153, 2450}, // xxx hee hoo hah
	{2000, 5257, 7171}, {100, 4000, 5500}, {2693, 4000, 6123}, {2693, 4000, 6123}, // bbb ddd jjj ggg
	{2000, 5257, 7171}, {100, 4000, 5500}, {2693, 4000, 6123}, {2693, 4000, 6123}, // vvv zzz thz zhh
}
