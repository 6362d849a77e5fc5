package score_test

import (
	"fmt"
	"log"
	"os"

	"github.com/fmrender/fmrender/score"
)

func ExampleParse() {
	s, err := score.Parse("t 0 120\ni1 0 1 $PITCH\ni1 + . 330", score.Options{Macros: map[string]string{"PITCH": "220"}})
	if err != nil {
		log.Fatal(err)
	}
	if err := s.Format(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// i 1 0 0.5 220
	// i 1 0.5 0.5 330
	// e
}

func ExampleNew() {
	s, err := score.New(
		score.Note(0, 1, 2, 440, 0).WithText(1, "Bell").WithText(5, "$left; \"near\""),
		score.Table(1, 0, 1024, 10, 1),
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Seconds(), "seconds")
	if err := s.Format(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 3 seconds
	// f 1 0 1024 10 1
	// i "Bell" 1 2 440 "$left; \"near\""
	// e
}

func ExampleNew_faulty() {
	_, err := score.New(score.Note(1, 0, 1), score.Note(1, 0, 1).WithText(2, "soon"))
	fmt.Println(err.(score.Diagnostics)[0].Line) //nolint:errorlint // New returns them as they are
	// Output: 2
}
