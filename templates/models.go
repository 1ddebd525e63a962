// Package templates embeds the layouts of the files that pupgen writes. It is
// for pupgen's own packages: the templates and their data may change at any time.
package templates

import "embed"

// Models holds the text templates of LP and MPS files, and under start/ those of
// each solver's MIP start.
//
//go:embed header.tmpl lp.tmpl mps.tmpl start
var Models embed.FS
