package report

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/testkit"
)

// A visit is a page, and the selectors of what to click on it.
type visit struct {
	page   string
	Clicks []string
	Width  int
}

// A visited is what testdata/click.html saw of a visit.
type visited struct {
	Error, Saved string
	Loading      float64
	Looks        []look // after each click
}

// A look has its numbers as text, since JSON has no NaN.
type look struct {
	Milliseconds                         float64
	Edited, Unknown, Faulty, SaysOptimal bool
	Status                               string
	Figures                              map[string]string
	Slacks, Losers                       []string
	Loads, Names                         map[int]string
	Overloaded                           []int
	Groups                               [][]string
	Foreign, Overflow                    int
}

// A browser returns the command that opens an address, with its profile in a folder.
type browser func(t testing.TB, address, profile string) []string

func inChromium(t testing.TB, address, profile string) []string {
	return append(chromiumCommand(t, profile), "--window-size=1400,1000", address)
}

func inFirefox(t testing.TB, address, profile string) []string {
	if os.Getenv("PUPGEN_FIREFOX") == "" {
		testkit.Untested(t, "the page in Firefox; scripts/test-heavy firefox opens it")
	}
	// With these it looks up no name, and so calls none of its maker's services.
	const preferences = `user_pref("network.dns.disabled", true); user_pref("network.proxy.type", 0);
		user_pref("network.captive-portal-service.enabled", false);
		user_pref("network.connectivity-service.enabled", false); user_pref("network.trr.mode", 5);`
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(preferences), 0o600); err != nil {
		t.Fatal(err)
	}
	return []string{os.Getenv("PUPGEN_FIREFOX"), "--headless", "--no-remote", "--profile", profile, address}
}

// click serves the pages on the loopback interface, and has the browser go through them.
func click(t testing.TB, open browser, visits ...visit) (results []visited) {
	t.Helper()
	posted, routes := make(chan []byte, 1), http.NewServeMux()
	routes.HandleFunc("/{$}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFile(w, r, "testdata/click.html")
	})
	routes.HandleFunc("/visits", func(w http.ResponseWriter, _ *http.Request) { _ = json.NewEncoder(w).Encode(visits) })
	routes.HandleFunc("/page/{k}", func(w http.ResponseWriter, r *http.Request) {
		k, _ := strconv.Atoi(r.PathValue("k"))
		_, _ = io.WriteString(w, visits[k].page)
	})
	routes.HandleFunc("/results", func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		posted <- body
	})
	server := httptest.NewServer(routes)
	defer server.Close()

	profile, err := os.MkdirTemp("", "browser")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(profile) // which may fail while the browser's helpers end
	ctx, stop := context.WithTimeout(t.Context(), 8*time.Minute)
	defer stop()
	var stderr bytes.Buffer
	command := open(t, server.URL, profile)
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Env, cmd.Stderr, cmd.WaitDelay = append(os.Environ(), "HOME="+profile), &stderr, 5*time.Second
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	ended := make(chan error, 1)
	go func() { ended <- cmd.Run() }()
	select {
	case err := <-ended:
		t.Fatalf("%s ended early: %v\n%s", command[0], err, &stderr)
	case body := <-posted:
		stop()
		<-ended //nolint:errcheck // The signal ends the browser.
		if err := json.Unmarshal(body, &results); err != nil || len(results) != len(visits) {
			t.Fatalf("the browser sent %.200q: %v", body, err)
		}
	}
	return results
}
