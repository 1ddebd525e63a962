package report_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/report"
)

func instance() *pup.Instance {
	in, err := random.New(random.Settings{Customers: 20, Sites: 8, P: 3, Delta: 0.6, Seed: 2})
	if err != nil {
		log.Fatal(err)
	}
	return in
}

func ExampleSummarize() {
	in := instance()
	s, err := report.Summarize(in, pup.Plan{0, 5, 6})
	if err != nil {
		log.Fatal(err)
	}
	for _, load := range s.Sites {
		fmt.Printf("site %s serves %d customers for %.0f\n", in.Site(load.Site).ID, load.Customers, load.Cost)
	}
	fmt.Println(s.FirstChoice, "get their first choice")
	// Output:
	// site 1 serves 5 customers for 440
	// site 6 serves 11 customers for 1297
	// site 7 serves 4 customers for 370
	// 10 get their first choice
}

func ExampleNewPage() {
	page, err := report.NewPage(context.Background(), instance(), report.Options{Title: "Three depots"})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := page.WriteHTML(&file); err != nil {
		log.Fatal(err)
	}
	fmt.Println(page.Settled(), bytes.Contains(file.Bytes(), []byte("<h1>Three depots</h1>")))
	// Output: true true
}
