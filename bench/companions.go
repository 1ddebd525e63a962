package bench

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup/instfile"
)

// placeholder stands for an instance's name in the path of a file that goes with it.
const placeholder = "{}"

// Inputs lists the files of customers, sites and preferences that the instances
// are read with. In their paths, {} stands for the instance's name, or else for
// the longest start of it, up to a "-", that names a file. So a-1.csv and a-2.csv
// both find a.sites.csv through "{}.sites.csv".
func (g Grid) Inputs() (paths []string, err error) {
	for _, path := range g.Files {
		opts, err := g.readFor(path)
		if err != nil {
			return nil, err
		}
		paths = slices.Concat(paths, []string{opts.Customers, opts.Sites, opts.Preferences}, opts.MoreCustomers, opts.MoreSites)
	}
	slices.Sort(paths)
	return slices.DeleteFunc(slices.Compact(paths), func(path string) bool { return path == "" }), nil
}

// readFor returns the options for one instance file.
func (g Grid) readFor(path string) (opts instfile.Options, err error) {
	opts = g.Read
	opts.MoreCustomers, opts.MoreSites = slices.Clone(opts.MoreCustomers), slices.Clone(opts.MoreSites)
	patterns := []*string{&opts.Customers, &opts.Sites, &opts.Preferences}
	for _, more := range [][]string{opts.MoreCustomers, opts.MoreSites} {
		for k := range more {
			patterns = append(patterns, &more[k])
		}
	}
	for _, pattern := range patterns {
		if *pattern, err = companion(*pattern, fileName(path)); err != nil {
			return opts, fmt.Errorf("%s: %w", path, err)
		}
	}
	return opts, nil
}

func companion(pattern, name string) (string, error) {
	if !strings.Contains(pattern, placeholder) {
		return pattern, nil
	}
	var tried []string
	for end := len(name); end > 0; end = strings.LastIndex(name[:end], "-") {
		path := strings.ReplaceAll(pattern, placeholder, name[:end])
		file, _ := sheet.SplitTab(path)
		if _, err := os.Stat(file); err == nil {
			return path, nil
		}
		tried = append(tried, file)
	}
	return "", fmt.Errorf("found no file %s", strings.Join(tried, " or "))
}
