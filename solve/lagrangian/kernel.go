package lagrangian

import (
	"fmt"
	"os"
	"strings"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// kernelVariable names the environment variable that overrides the choice of
// kernel, to compare them or to repeat a run from another processor.
const kernelVariable = "PUPGEN_KERNEL"

func chooseKernel() (lp.Kernel, error) {
	wanted := os.Getenv(kernelVariable)
	var names []string
	for _, kernel := range lp.Kernels() {
		if wanted == "" || wanted == kernel.Name {
			return kernel, nil
		}
		names = append(names, kernel.Name)
	}
	return lp.Kernel{}, fmt.Errorf("%s is %q; this processor runs %s", kernelVariable, wanted, strings.Join(names, ", "))
}
