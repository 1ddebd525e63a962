package instfile_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

// describe spells out an instance as "P | sites | customer: site=cost ...", with
// each customer's sites in the order of its ranking.
func describe(in *pup.Instance) string {
	var sites []string
	for j := range in.NumSites() {
		sites = append(sites, in.Site(j).ID+[...]string{"", "(open)", "(closed)"}[in.Site(j).Status])
	}
	text := fmt.Sprintf("%d | %s", in.P(), strings.Join(sites, " "))
	for i := range in.NumCustomers() {
		text += " | " + in.Customer(i).ID + ":"
		for _, c := range in.Ranking(i) {
			text += fmt.Sprintf(" %s=%v", in.Site(c.Site).ID, c.Cost)
		}
	}
	return text
}

// A readCase is a file named "f", and what reading it should give.
type readCase struct {
	name  string
	text  string
	opts  instfile.Options
	files map[string]string // beside it
	want  string            // as describe spells it
	note  string            // a part of some note
	warn  string            // a part of the one warning, or "none"
	err   string            // the start of the error
}

func (c readCase) run(t *testing.T) {
	t.Run(c.name, func(t *testing.T) {
		inFolder(t, c.files)
		in, notes, err := instfile.Read(strings.NewReader(c.text), "f", c.opts)
		c.checkLoaded(t)
		switch {
		case c.err != "" && err == nil:
			t.Fatalf("got %s\nwant the error %s", describe(in), c.err)
		case err != nil && (c.err == "" || !strings.HasPrefix(err.Error(), c.err)):
			t.Fatalf("got the error %v\nwant %s", err, c.want+c.err)
		case c.want != "" && describe(in) != c.want:
			t.Errorf("got  %s\nwant %s", describe(in), c.want)
		case !strings.Contains(strings.Join(notes, "\n"), c.note):
			t.Errorf("got the notes %q\nwant one with %s", notes, c.note)
		}
	})
}

// checkLoaded also follows all advice, and compares the study.
func (c readCase) checkLoaded(t *testing.T) {
	save(t, "f", c.text)
	r, err := instfile.Load("f", c.opts)
	if checkAdvice(t, "f", c.opts, r, err); err != nil {
		return
	}
	if checkStudy(t, "f", c.opts, r); c.warn == "" {
		return
	}
	if c.warn == "none" && len(r.Warnings) > 0 || c.warn != "none" && (len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], c.warn)) {
		t.Errorf("got the warnings %q\nwant %s", r.Warnings, c.warn)
	}
}

// runAll runs the cases, with that P where they give none.
func runAll(t *testing.T, p int, cases []readCase) {
	for _, c := range cases {
		if c.opts.P == 0 {
			c.opts.P = p
		}
		c.run(t)
	}
}

func mustRead(t testing.TB, text string, opts instfile.Options) *pup.Instance {
	t.Helper()
	in, _, err := instfile.Read(strings.NewReader(text), "f", opts)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func mustWrite(t testing.TB, in *pup.Instance, format instfile.Format) string {
	t.Helper()
	var out strings.Builder
	if err := instfile.Write(&out, in, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text)) // a buffer takes everything
	_ = w.Close()
	return out.String()
}
