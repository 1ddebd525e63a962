package instfile_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

func ExampleRead() {
	const table = `Tract;Clinic;Distance;Demand
007;North;1,5;100
007;South;4;100
012;South;2,25;40
`
	in, notes, err := instfile.Read(strings.NewReader(table), "trips.csv", instfile.Options{
		P:       1,
		Columns: map[string]string{"customer": "Tract", "site": "Clinic"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(notes[0])
	fmt.Println(in.Site(1).ID, "alone costs", in.Cost(pup.Plan{1}))
	// Output:
	// trips.csv (a table of pairs) has no preferences, so customers prefer the nearest site; --delta draws others
	// South alone costs 490
}

func ExampleWrite() {
	const file = `2 2 2
4 2
- 6
1 2
- 1
`
	in, _, err := instfile.Read(strings.NewReader(file), "inst.txt", instfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := instfile.Write(os.Stdout, in, instfile.CSV); err != nil {
		log.Fatal(err)
	}
	fmt.Println(instfile.Losses(in, instfile.CSV))
	// Output:
	// customer,site,cost,preference
	// 1,1,4,1
	// 1,2,2,2
	// 2,2,6,1
	// [a table of pairs cannot hold P: read it with -p 2]
}
