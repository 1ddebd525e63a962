package highs

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

func advice() string {
	if runtime.GOOS == "windows" {
		return `install it with "conda install -c conda-forge highs", or with "pip install highsbox" and the Microsoft Visual C++ Redistributable, ` +
			"or give the path of highs.dll with --highs or PUPGEN_HIGHS"
	}
	return `install it with "pip install highsbox", "conda install -c conda-forge highs" or "brew install highs", ` +
		"or give the path of libhighs with --highs or PUPGEN_HIGHS"
}

// errRuntime is for Windows, where neither pip nor Python brings all of that runtime.
var errRuntime = errors.New("a library that it needs is missing, most likely the Microsoft Visual C++ Redistributable (msvcp140.dll); " +
	"install that from https://aka.ms/vs/17/release/vc_redist.x64.exe")

func cannotLoad(shown string, err error) error {
	if errors.Is(err, errRuntime) {
		return fmt.Errorf("cannot load HiGHS from %s: %w", shown, err)
	}
	return fmt.Errorf("cannot load HiGHS from %s: %w; %s", shown, err, advice())
}

// Load returns the library at path, which may also be the folder it is installed
// in. Without a path it takes PUPGEN_HIGHS, and without that it tries the usual
// places. A path that fails is an error, never a reason to look elsewhere.
func Load(path string) (*Library, error) {
	if path != "" {
		return loadNamed(path, path)
	}
	if path = os.Getenv("PUPGEN_HIGHS"); path != "" {
		return loadNamed(path, path+" (PUPGEN_HIGHS)")
	}
	return search()
}

func loadNamed(path, shown string) (*Library, error) {
	lib, err := openAt(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, cannotLoad(shown, err)
	}
	return lib, nil
}

func openAt(path string) (*Library, error) {
	// The system would take a bare name for one to search its own paths for.
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return open(path)
	}
	if files := filesUnder(path); len(files) > 0 {
		return open(files[0])
	}
	return nil, errors.New("the folder holds no libhighs")
}

func search() (*Library, error) {
	var broken error
	for _, prefix := range prefixes() {
		for _, file := range filesUnder(prefix) {
			lib, err := open(file)
			if err == nil {
				return lib, nil
			}
			broken = cmp.Or(broken, cannotLoad(file, err))
		}
	}
	// Linux's loader has a list of its own. That of macOS would try the working folder.
	if runtime.GOOS == "linux" {
		for _, name := range []string{"libhighs.so.1", "libhighs.so"} {
			if lib, err := open(name); err == nil {
				return lib, nil
			}
		}
	}
	return nil, cmp.Or(broken, errors.New("this method needs the HiGHS library, which was not found; "+advice()))
}

// prefixes lists the folders that HiGHS may be installed in, the user's active
// environment first. The working folder is left out on purpose: to solve an
// instance in a folder must not run a library that came with it.
func prefixes() []string {
	list := []string{os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX"), os.Getenv("PYTHONUSERBASE")}
	if program, err := os.Executable(); err == nil {
		list = append(list, installedWith(program))
	}
	for _, variable := range []string{"LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "PYTHONPATH"} {
		list = append(list, filepath.SplitList(os.Getenv(variable))...)
	}
	for _, bin := range filepath.SplitList(os.Getenv("PATH")) {
		list = append(list, filepath.Dir(filepath.Clean(bin)), bin)
	}
	if home, err := os.UserHomeDir(); err == nil {
		list = append(list, glob(home,
			".local", "Library/Python/*", "AppData/Roaming/Python/*", // pip install --user
			".local/pipx/venvs/highsbox", ".local/share/pipx/venvs/highsbox", ".local/share/uv/tools/highsbox",
			".pyenv/versions/*", "miniforge3", "miniconda3", "anaconda3")...)
	}
	list = append(list, os.Getenv("HOMEBREW_PREFIX"), "/opt/homebrew", "/home/linuxbrew/.linuxbrew", "/opt/conda", "/usr/local", "/usr")
	return slices.DeleteFunc(list, func(prefix string) bool { return !filepath.IsAbs(prefix) })
}

// installedWith returns the environment that pip put the program in, active or
// not. For a program built in the checkout, it returns that of scripts/test.
func installedWith(program string) string {
	if target, err := filepath.EvalSymlinks(program); err == nil {
		program = target // pipx and uv link to it
	}
	folder := filepath.Dir(program)
	if name := filepath.Base(folder); name == "bin" || name == "Scripts" {
		return filepath.Dir(folder)
	}
	return filepath.Join(folder, ".tools", "venv")
}

// filesUnder lists the copies of the library that are installed in a folder.
func filesUnder(prefix string) []string {
	roots := glob(prefix,
		"lib*/python*/*-packages/highsbox/highs_dist",
		"Lib/site-packages/highsbox/highs_dist", "site-packages/highsbox/highs_dist", // Windows
		"highsbox/highs_dist", // pip install --target
		"Library")             // conda on Windows
	var files []string
	for _, root := range append(roots, prefix) {
		for _, folder := range []string{"", "lib/", "lib64/", "bin/"} {
			for _, name := range fileNames() {
				files = append(files, glob(root, folder+name)...)
			}
		}
	}
	return files
}

func fileNames() []string {
	switch runtime.GOOS {
	case "windows":
		return []string{"highs.dll", "libhighs.dll"}
	case "darwin":
		return []string{"libhighs.dylib", "libhighs.1.dylib"}
	default:
		return []string{"libhighs.so", "libhighs.so.1"}
	}
}

// glob returns the paths below dir that match the patterns. The name of dir
// itself is no pattern, whatever it holds.
func glob(dir string, patterns ...string) []string {
	var paths []string
	for _, pattern := range patterns {
		matches, _ := fs.Glob(os.DirFS(dir), pattern) // only a malformed pattern fails
		for _, match := range matches {
			paths = append(paths, filepath.Join(dir, filepath.FromSlash(match)))
		}
	}
	return paths
}
