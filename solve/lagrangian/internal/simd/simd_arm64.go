package simd

// Go needs NEON on every ARM64 processor, so there is nothing to ask.
func vectorKernels() []Kernel { return []Kernel{NEON} }
