package templates

import (
	"embed"
	"regexp"
	"strings"
)

// Report holds the html/template files of the report.
//
//go:embed report.html report-map.html report-stress.html report.css report-live.css
var Report embed.FS

//go:embed script/*.js
var script embed.FS

// ReportScript returns the page's script. Its files are modules, for the sake of the type checker. Here they are
// joined in the order of their imports, so their top-level names must all differ.
func ReportScript() string {
	var all strings.Builder
	for name := range strings.FieldsSeq("data text choices figures rules outcome sites view map search main") {
		text, _ := script.ReadFile("script/" + name + ".js") // they are embedded
		all.Write(text)
	}
	joined := strings.ReplaceAll(all.String(), "\r\n", "\n") // a browser would, and the page states the script's hash
	return regexp.MustCompile(`(?m)^import .*\n|^export |(?s:/\*\*.*?\*/)`).ReplaceAllString(joined, "")
}
