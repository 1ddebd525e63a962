// Asm generates the vector kernels of package lp or batch, as its argument says.
// Each follows the portable kernel of that package, and is written once for both
// instruction sets. It is a module of its own so that the product does not
// depend on avo.
package main

import (
	"flag"
	"log"

	"github.com/mmcloughlin/avo/build"
)

const (
	vectorSize = 64
	sliceSize  = 24
)

func main() {
	flag.Parse()
	kernels, ok := map[string]func(isa){"lp": isa.lpKernels, "batch": isa.batchKernels}[flag.Arg(0)]
	if !ok {
		log.Fatal("name the package: lp or batch")
	}
	kernels(isa{"AVX512", 64})
	kernels(isa{"AVX2", 32})
	build.Generate()
}
