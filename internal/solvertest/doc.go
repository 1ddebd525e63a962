// Package solvertest holds only tests. They hand pupgen's models and MIP starts
// to the real solvers, and what those write back to package verify.
//
// The flag -update rewrites the fixtures of verify/solution from the real solvers.
package solvertest
