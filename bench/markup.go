package bench

import (
	"fmt"
	"slices"
	"strings"
)

// Markdown returns [Summary.Table] as a table in GitHub's Markdown.
func (s *Summary) Markdown() string {
	if len(s.instances) == 0 {
		return s.Table()
	}
	t := s.layOut()
	// Markdown has one row of headings, so each names its method.
	headings, method := slices.Clone(t.headings), ""
	for k, name := range t.methods {
		if name != "" {
			method = name
		}
		headings[k] = strings.TrimSpace(method + " " + headings[k])
	}
	var text strings.Builder
	for n, row := range slices.Concat([][]string{headings}, t.runs, t.totals) {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(escapeAll(markdownEscapes, row), " | "))
		if n == 0 {
			fmt.Fprintf(&text, "|:--|%s\n", strings.Repeat("--:|", len(row)-1))
		}
	}
	return text.String() + "\n" + strings.Join(escapeAll(markdownEscapes, t.caption), "\n") + "\n"
}

// LaTeX returns [Summary.Table] as a float, which needs the package booktabs.
func (s *Summary) LaTeX() string {
	if len(s.instances) == 0 {
		return s.Table()
	}
	t := s.layOut()
	var text strings.Builder
	fmt.Fprintf(&text, "%% This needs \\usepackage{booktabs}.\n\\begin{table}\n\\centering\\small\n\\caption{%s}\n",
		strings.Join(escapeAll(latexEscapes, t.caption), " "))
	fmt.Fprintf(&text, "\\begin{tabular}{l%s}\n\\toprule\n%s", strings.Repeat("r", len(t.headings)-1),
		latexMethods(t.methods))
	for k, part := range [][][]string{{t.headings}, t.runs, t.totals} {
		if k > 0 && len(part) > 0 {
			text.WriteString("\\midrule\n")
		}
		for _, row := range part {
			fmt.Fprintf(&text, "%s \\\\\n", strings.Join(escapeAll(latexEscapes, row), " & "))
		}
	}
	return text.String() + "\\bottomrule\n\\end{tabular}\n\\end{table}\n"
}

// latexMethods returns the row that sets each method above its columns, and the rules below it.
func latexMethods(methods []string) string {
	var cells []string
	var rules strings.Builder
	for first := 0; first < len(methods); {
		end := first + 1
		for end < len(methods) && methods[end] == "" {
			end++
		}
		cells = append(cells, fmt.Sprintf("\\multicolumn{%d}{c}{%s}", end-first, latexEscapes.Replace(methods[first])))
		if methods[first] != "" {
			fmt.Fprintf(&rules, "\\cmidrule(lr){%d-%d}", first+1, end)
		}
		first = end
	}
	return strings.Join(cells, " & ") + " \\\\\n" + rules.String() + "\n"
}

// These keep the names of users' files from being read as markup.
var (
	markdownEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`,
		"<", `\<`, "&", `\&`, "~", `\~`, "$", `\$`)

	// After the end of a row, LaTeX would take [ and * for its options.
	latexEscapes = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`,
		"#", `\#`, "_", `\_`, "~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">",
		`\textgreater{}`,
		"|", `\textbar{}`, "[", "{[}", "*", "{*}")
)

func escapeAll(escapes *strings.Replacer, texts []string) []string {
	escaped := make([]string, len(texts))
	for k, text := range texts {
		escaped[k] = escapes.Replace(text)
	}
	return escaped
}
