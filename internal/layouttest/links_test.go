package layouttest

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"
	"testing"
)

var (
	fenced    = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	codeSpan  = regexp.MustCompile("`[^`\n]*`")
	link      = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
	mention   = regexp.MustCompile(`\bdocs/[\w-]+\.md(#[\w-]+)?`)
)

func TestLinksResolve(t *testing.T) {
	linked := map[string]bool{}
	pages := filesEndingIn(t, ".md")
	for _, page := range pages {
		prose := codeSpan.ReplaceAllString(fenced.ReplaceAllString(read(t, page), ""), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			if strings.Contains(match[1], "://") {
				continue
			}
			file, anchor, _ := strings.Cut(match[1], "#")
			target := page
			if file != "" {
				target = path.Join(path.Dir(page), file)
			}
			checkTarget(t, page, target, anchor)
			linked[target] = linked[target] || page == "README.md"
		}
	}
	for _, page := range pages {
		if within(page, "docs") && !linked[page] {
			t.Errorf("the README does not lead to %s", page)
		}
	}
}

// Comments and messages name pages from the top of the repository.
func TestPagesThatTheCodeNames(t *testing.T) {
	for _, name := range filesEndingIn(t, ".go") {
		for _, match := range mention.FindAllString(read(t, name), -1) {
			target, anchor, _ := strings.Cut(match, "#")
			checkTarget(t, name, target, anchor)
		}
	}
}

func checkTarget(t *testing.T, from, target, anchor string) {
	t.Helper()
	if _, err := fs.Stat(repository, target); err != nil {
		t.Errorf("%s leads to %s, which does not exist", from, target)
	} else if anchor != "" && !anchors(read(t, target))[anchor] {
		t.Errorf("%s leads to %s, which has no heading #%s", from, target, anchor)
	}
}

// anchors names a page's headings as GitHub does.
func anchors(page string) map[string]bool {
	names := map[string]bool{}
	for _, match := range heading.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
		slug := strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		name := slug
		for k := 1; names[name]; k++ {
			name = fmt.Sprint(slug, "-", k)
		}
		names[name] = true
	}
	return names
}
