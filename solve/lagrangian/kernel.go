package lagrangian

import (
	"fmt"
	"os"
	"strings"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// kernelVariable names the environment variable that overrides the choice of
// kernel, to compare them or to repeat a run from another processor.
const kernelVariable = "PUPGEN_KERNEL"

func chooseKernel() (simd.Kernel, error) {
	wanted := os.Getenv(kernelVariable)
	var names []string
	for _, kernel := range simd.Kernels() {
		if wanted == "" || wanted == string(kernel) {
			return kernel, nil
		}
		names = append(names, string(kernel))
	}
	return "", fmt.Errorf("%s is %q; this processor runs %s", kernelVariable, wanted, strings.Join(names, ", "))
}
