// Asm generates the vector kernels of packages lp and batch.
//
//	go run . FOLDER PACKAGE
//
// writes the package's vector_amd64.s and vector_arm64.s into the folder. Each
// kernel follows the package's portable one, and is written once for all
// instruction sets, in terms of a machine. The generator is a module of its own
// so that the product does not depend on avo.
package main

import (
	"log"
	"os"
	"path/filepath"
)

const (
	vectorSize = 64
	sliceSize  = 24
)

var packages = map[string]func(isa){"lp": isa.lpKernels, "batch": isa.batchKernels}

var architectures = map[string]func(kernels func(isa)) ([]byte, error){"amd64": assembleX86, "arm64": assembleNEON}

func main() {
	if len(os.Args) != 3 || packages[os.Args[2]] == nil {
		log.Fatal("name the folder to write to, and the package: lp or batch")
	}
	for name, assemble := range architectures {
		text, err := assemble(packages[os.Args[2]])
		if err == nil {
			err = os.WriteFile(filepath.Join(os.Args[1], "vector_"+name+".s"), text, 0o666)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}
