package recording_test

func init() {
	statements = append(statements,
		`ay mp3in "in.wav", 0.01, 0, 0, 64`, `ay, az, ktime mp3scal "in.wav", 1, 1, 1, 0, 64, 4, 1, 1`, `ipeak filepeak "in.wav", 1`+"\nay = ipeak")
}
