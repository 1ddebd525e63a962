// Package layouttest holds the repository to its own plan: imports run one way,
// and every link in the manual leads somewhere.
package layouttest
