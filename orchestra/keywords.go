package orchestra

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
)

// describeKeywords describes the words that the compiler lowers itself. Their forms have only a signature, for show.
func describeKeywords() []builtin.Opcode {
	const (
		tone  = "asig oscili 0.3, 440\n"
		ramp  = "kramp line 0, p3, 1\n"
		own   = "opcode Half, a, a\n  setksmps 1\n  ain xin\n  xout ain / 2\nendop\ninstr 1\n  out Half(oscili:a(0.6, 440))\nendin"
		pulse = "again:\ntimout 0, 0.25, play\nreinit again\nplay:\nkfall expon 0.5, 0.25, 0.01\n"
	)
	quiet := func(jump string) string { return tone + jump + " over\nasig = asig / 4\nover:\nout asig" }
	lower := func(jump string) string {
		return "icps = 440\n" + jump + " over\nicps = 220\nover:\nout oscili:a(0.3, icps)"
	}
	counts := func(first, loop string) string {
		return "icount = " + first + "\nnext:\nprint icount\n" + loop + ", next"
	}
	var words []builtin.Opcode
	word := func(name, doc, example string, signatures ...string) *builtin.Opcode {
		op := builtin.Opcode{Name: name, Family: "language", Doc: doc, Example: example}
		for _, signature := range signatures {
			op.Forms = append(op.Forms, builtin.Form{Signature: signature})
		}
		words = append(words, op)
		return &words[len(words)-1]
	}

	word("instr", "Starts an instrument with one or more numbers or names.", "instr 1, Tone\n"+tone+"out asig\nendin", "<- name, ...")
	word("endin", "Ends an instrument.", "instr 1\n"+tone+"out asig\nendin", "<-")
	word("opcode", "Starts an opcode of the piece's own. Each type is a letter, and 0 stands for none.", own, "<- name, result types, argument types")
	word("endop", "Ends an opcode of the piece's own.", own, "<-")
	word("xin", "Takes the arguments of the opcode in which it stands.", own, "Uvalue... <-")
	word("xout", "Gives the results of the opcode in which it stands.", own, "<- Uvalue...")
	word("setksmps", "Gives an instrument or an opcode a control period of its own, which must divide the caller's.", own, "<- iksmps")

	word("init", "Sets variables in the init pass only, or gives an array its dimensions.",
		"kcps init 220\nkcps += 0.1\nout oscili:a(0.3, kcps)", "xres... <- ivalue...", "Sres <- Stext", "Ures[] <- isize...")
	word("i", "Reads a control signal, or an element of a k-array, in the init pass.",
		"kcps init 440\nout oscili:a(0.3, i(kcps))", "ires <- ksig", "ires <- karr[], iindex...")
	word("k", "Makes a control signal of an i-value, or of the first frame of each period, or the mean of the first iframes.",
		tone+"out upsamp(k(asig))", "kres <- ivalue", "kres <- asig, iframes=0")
	word("a", "Makes an audio signal of a control signal, in straight lines from period to period.", ramp+tone+"out asig * a(kramp)", "ares <- ksig")
	word("pset", "Gives constant defaults for the p-fields, from p1.", "pset 0, 0, 0, 0.3, 440\nout oscili:a(p4, p5)", "<- ivalue...")
	word("passign", "Copies p-fields, from ifirst on, to variables or to an array.",
		"istart, idur passign 2\nprint istart, idur", "Uvalue... <- ifirst=1", "iarr[] <- ifirst=1, ilast=0")
	word("vincr", "Adds a signal to asum.", tone+"asum = 0.1\nvincr asum, asig\nout asum", "<- asum, asig").Family = "buses"
	word("clear", "Sets signals to 0.", tone+"out asig\nclear asig\nout asig", "<- xsig...").Family = "buses"
	word("vaset", "Sets one sample in each control period of an audio signal, as asig[kindex] = kvalue does.",
		tone+"vaset 0, 3, asig\nout asig", "<- kvalue, kindex, asig")
	const scratch = "writescratch 330, 2\nicps readscratch 2\nout oscili:a(0.3, icps)"
	word("readscratch", "Reads one of four values that a note keeps, and leaves to the next note of its instrument that starts after its end.", scratch, "ivalue <- iindex=0")
	word("writescratch", "Sets one of four values that a note keeps, and leaves to the next note of its instrument that starts after its end.", scratch, "<- ivalue, iindex=0")
	const slider = "gkcps, gihandle FLslider \"pitch\", 220, 880, 0, 5, -1, 200, 20, 0, 0\ninstr 1\n%s, gihandle\nout oscili:a(0.3, gkcps)\nendin"
	word("FLsetVal_i", "Sets the variable of a widget when the note starts.", fmt.Sprintf(slider, "FLsetVal_i 330"), "<- ivalue, ihandle").Family = "no effect offline"
	word("FLsetVal", "Sets the variable of a widget on each trigger.", fmt.Sprintf(slider, "FLsetVal metro(8), line:k(220, p3, 440)"),
		"<- ktrig, kvalue, ihandle").Family = "no effect offline"
	word("turnoff", "Ends the note, or the one that has that handle from nstance, or starts its release if it has one.",
		tone+"timout 0, 0.5, play\nturnoff\nplay:\nout asig", "<-", "<- xhandle").Family = "notes"

	word("if", "Runs the statements up to elseif, else or endif where the condition holds, or jumps to a label. "+
		"With a control signal in the condition, the init pass runs through every branch.",
		ramp+"if kramp < 0.3 then\n  kcps = 220\nelseif kramp < 0.6 then\n  kcps = 330\nelse\n  kcps = 440\nendif\nout oscili:a(0.3, kcps)",
		"<- condition then", "<- condition goto label", "<- condition igoto label", "<- condition kgoto label")
	word("while", "Repeats the statements up to od as long as the condition holds.",
		"icount = 0\nwhile icount < 3 do\n  print icount\n  icount += 1\nod", "<- condition do")
	word("until", "Repeats the statements up to od until the condition holds.",
		"icount = 0\nuntil icount == 3 do\n  print icount\n  icount += 1\nod", "<- condition do")
	word("goto", "Jumps to a label in both passes.", quiet("goto"), "<- label")
	word("igoto", "Jumps to a label in the init pass.", lower("igoto"), "<- label")
	word("kgoto", "Jumps to a label as the note plays.", quiet("kgoto"), "<- label")
	word("tigoto", "Jumps to a label in the init pass of a tied note.", lower("tigoto"), "<- label")
	word("rigoto", "Jumps to a label in the init pass of a reinit.",
		pulse+"rigoto over\nasig oscili kfall, 441\nover:\nout asig", "<- label")
	word("cggoto", "Jumps to a label in both passes, if the condition holds.", quiet("cggoto p3 > 0,"), "<- condition, label")
	word("cigoto", "Jumps to a label in the init pass, if the condition holds.", lower("cigoto p3 > 0,"), "<- condition, label")
	word("ckgoto", "Jumps to a label as the note plays, if the condition holds.", ramp+quiet("ckgoto kramp > 0.5,"), "<- condition, label")
	word("cngoto", "Jumps to a label in both passes, unless the condition holds.", ramp+quiet("cngoto kramp > 0.5,"), "<- condition, label")
	word("cingoto", "Jumps to a label in the init pass, unless the condition holds.", lower("cingoto p3 < 0,"), "<- condition, label")
	word("cnkgoto", "Jumps to a label as the note plays, unless the condition holds.", ramp+quiet("cnkgoto kramp > 0.5,"), "<- condition, label")
	word("timout", "Jumps to a label for idur seconds, from istart seconds into the note.", quiet("timout 0.25, 0.5,"), "<- istart, idur, label")
	word("reinit", "Runs the init pass again, from a label to the next rireturn or the end.", pulse+"out oscili:a(kfall, 440)", "<- label")
	word("rireturn", "Ends the init pass of a reinit.", pulse+"rireturn\nout oscili:a(kfall, 441)", "<-")

	loop := []string{"<- icounter, istep, ilimit, label", "<- kcounter, kstep, klimit, label"}
	word("loop_lt", "Adds the step to the counter, and jumps while that is below the limit.", counts("0", "loop_lt icount, 1, 3"), loop...)
	word("loop_le", "Adds the step to the counter, and jumps while that is at most the limit.", counts("0", "loop_le icount, 1, 3"), loop...)
	word("loop_gt", "Takes the step from the counter, and jumps while that is above the limit.", counts("3", "loop_gt icount, 1, 0"), loop...)
	word("loop_ge", "Takes the step from the counter, and jumps while that is at least the limit.", counts("3", "loop_ge icount, 1, 0"), loop...)
	for i := range words {
		words[i].Params = keywordParams[words[i].Name]
	}
	return words
}

const (
	toLabel      = "label: the name of a label in the same instrument or opcode"
	scratchValue = "ivalue: the value; 0 at first\niindex: which of them, from 0 to 3"
	widgetValue  = "xvalue: its new value\nihandle: the very variable that the widget put its handle in"
	tests        = "condition: a comparison of i-values or control signals"
	counting     = `
		xcounter: a variable, which is changed; an i-variable loops in the init pass and a k-variable in each period
		xstep: what the counter changes by
		xlimit: what it is compared with
		` + toLabel
)

var keywordParams = map[string]string{
	"instr":    "name: a whole number from 1, or a word",
	"opcode":   "name: a word\nresult types, argument types: a letter for each, such as a, k, i or S; 0 for none",
	"xin":      "Uvalue: a variable for each argument, of its declared type",
	"xout":     "Uvalue: a value for each result, of its declared type",
	"setksmps": "iksmps: the frames in a period, which must divide the caller's; 0 keeps those",
	"init": `
		xres, Sres, Ures: the variables to set
		ivalue, Stext: their values; the last serves any further variables
		isize: the number of elements along each dimension of an array, 0 or more`,
	"i": "ires: the value in the init pass\nksig, karr: what to read\niindex: the element, from 0, for each dimension",
	"k": `
		kres: the control signal
		ivalue: its constant value
		asig: the signal to sample
		iframes: how many frames to average, up to ksmps; 0 takes the first`,
	"a":    "ares: the audio signal\nksig: the value to reach by the end of each period",
	"pset": "ivalue: what p1, p2 and so on are where the score gives none",
	"passign": `
		Uvalue, iarr: the variables or the array to set
		ifirst: the number of the first p-field, from 1
		ilast: the number of the last; 0 for all that the note has`,
	"turnoff":     "xhandle: from nstance; an i-value acts at init time, and a control signal as the note plays",
	"readscratch": scratchValue, "writescratch": scratchValue,
	"FLsetVal_i": widgetValue, "FLsetVal": "ktrig: sets it when this is not 0\n" + widgetValue,
	"vincr": "asum: the variable to add to\nasig: the signal to add",
	"clear": "xsig: the variables to clear",
	"vaset": "kvalue: the new sample\nkindex: its place in the period, from 0 to ksmps - 1\nasig: the variable to change",
	"if":    tests + "\n" + toLabel, "while": tests, "until": tests,
	"goto": toLabel, "igoto": toLabel, "kgoto": toLabel, "tigoto": toLabel, "rigoto": toLabel, "reinit": toLabel,
	"cggoto": tests + "\n" + toLabel, "cigoto": tests + "\n" + toLabel, "ckgoto": tests + "\n" + toLabel,
	"cngoto": tests + "\n" + toLabel, "cingoto": tests + "\n" + toLabel, "cnkgoto": tests + "\n" + toLabel,
	"timout":  "istart: seconds from the start of the note until it first jumps\nidur: seconds for which it goes on jumping, 0 or more\n" + toLabel,
	"loop_lt": counting, "loop_le": counting, "loop_gt": counting, "loop_ge": counting,
}
