package conformance

// The text files that cases can name.
func init() {
	soundFiles["melody.txt"] = []byte("; in Hz\n220, 275\n330 440\n")
	soundFiles["ring.txt"] = []byte("<MATRIX size=4>\n1 2\n2 3 0.5\n3 4 0.25\n4 1\n</MATRIX>\n")
}
