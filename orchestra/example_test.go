package orchestra_test

import (
	"fmt"
	"log"

	"github.com/fmrender/fmrender/orchestra"
)

func ExampleCompile() {
	program, err := orchestra.Compile("instr 1\n out oscili:a(1000, 440)\nendin\ninstr Bell\nendin", orchestra.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(program.Instruments())

	_, err = orchestra.Compile("instr 1\n a1 oscli 1000, 440\nendin", orchestra.Options{})
	fmt.Println(err)
	// Output:
	// [{1 } {2 Bell}]
	// orchestra.orc:2:5: no opcode named "oscli"
}
