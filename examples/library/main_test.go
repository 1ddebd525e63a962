package main

// If Centre is open, the first customer goes there, at a fare of 9.
func Example() {
	main()
	// Output:
	// [North Centre] costs 16: suboptimal
	// [North South] costs 12
}
