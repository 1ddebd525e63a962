package figure

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"slices"
	"testing"
)

func TestWritesBothFormats(t *testing.T) {
	const title = `<script> & "quotes"`
	var out bytes.Buffer
	if err := Write(&out, New(title, "x", "y"), "svg"); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil || !slices.Contains(svg.Texts, title) {
		t.Errorf("the SVG holds the texts %q (error %v), want the title among them", svg.Texts, err)
	}

	out.Reset()
	if err := Write(&out, New(title, "x", "y"), "png"); err != nil {
		t.Fatal(err)
	}
	if _, err := png.Decode(&out); err != nil {
		t.Error(err)
	}

	if Write(io.Discard, New(title, "x", "y"), "gif") == nil {
		t.Error("an unknown format is accepted")
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]string{"a.svg": "svg", "A.PNG": "png", "a.svg.gz": "svg", "a.pdf": "", "svg": ""} {
		if got, err := FormatOf(path); got != want || (err == nil) != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v; want %q", path, got, err, want)
		}
	}
}
