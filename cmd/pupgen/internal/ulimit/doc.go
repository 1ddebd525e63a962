// Package ulimit fits the program to ulimit -v and -d, which count memory that is
// reserved but never used.
package ulimit
