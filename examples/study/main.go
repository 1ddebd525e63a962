// This program does what "pupgen solve STUDY --json" does.
//
//	go run ./examples/study out/study.toml
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"github.com/pupgen/pupgen"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: study STUDY")
	}
	answer, err := pupgen.Solve(context.Background(), pupgen.Request{Study: os.Args[1]})
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(answer)
	}
	if err != nil {
		log.Fatal(err)
	}
}
