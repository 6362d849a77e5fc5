package envelope

// The lines of Params that envelopes share.
const (
	envelope  = "xres: the envelope"
	scaled    = "xres: the input times the envelope\nxamp: the signal or the amplitude to scale"
	anyValues = "\nia, ib: the values at the start and at the end of the first segment"
	oneSided  = anyValues + "; all values have one sign, and none is 0"
	length    = "\nidur: seconds from ia to ib"
	lengths   = "\nidur1: the length of the first segment in seconds\nimore: a duration and a value for each further segment"
	instants  = "\nitime1: when the first segment ends, in seconds from the start of the note" +
		"\nimore: a time, no earlier than the one before, and a value for each further segment"
	bends = "\nitype1: the curve of the first segment; 0 is straight, above 0 starts slowly and below 0 fast; mostly within 10 either way"

	bentLengths  = "\nidur1: the length of the first segment in seconds" + bends + "\nimore: a duration, a curve and a value for each further segment"
	bentInstants = "\nitime1: when the first segment ends, in seconds from the start of the note" + bends +
		"\nimore: a time, no earlier than the one before, a curve and a value for each further segment"

	fourPhases = `
		iatt: seconds for the rise to 1, above 0
		idec: seconds for the fall to the sustain
		islev: the level of the sustain, from 0 to 1
		irel: seconds for the release
		idel: seconds before the attack`
	risesAndDecays = scaled + "\nirise: seconds for the rise; 0 for none\nidec: seconds for the decay; 0 for none"
	lasts          = "\nidur: seconds until the decay ends, above 0"
	attenuates     = "\niatdec: what the decay multiplies by in idec seconds, above 0; mostly about 0.01"
)
