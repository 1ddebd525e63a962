// Package lp looks for good multipliers for the linear relaxation of a
// subproblem. It works in float32 and guarantees nothing: the caller computes a
// bound from the multipliers, and any multipliers give a valid one.
package lp

import "fmt"

// A Program is a linear program together with a guess at its primal and dual
// solution. With z_k the sum of a customer's y up to its entry k, it reads
//
//	minimise  Σ site.Cost·x + Σ entry.Cost·y + Σ customer.Fallback·(1 - z_last)
//
//	MinOpen ≤ Σ x ≤ MaxOpen         Theta
//	z_last ≤ 1                      U, shifted by Fallback
//	y_k ≤ x of its site             W
//	x of entry k's site ≤ z_k       V
//	Σ y of a cut's members ≤ z_Last L
//	Σ a row's terms ≤ its Limit     L
//
// over x and y in [0, 1]. The multipliers stand on the right. It may have more
// variables and rows: see [Joint] and [Link].
type Program struct {
	MinOpen, MaxOpen int
	Theta            float64
	Unit             float64 // of W; about a customer's cost
	Weight           float32 // how far the multipliers have to go, beside x and y; see load.go
	Sites            []Site
	Customers        []Customer
	Entries          []Entry // customer by customer, favourite first
	Cuts             []Cut
	Members          []int32 // entries, cut by cut
	Rows             []Row
	Terms            []Term // row by row
	Joints           []Joint
	Links            []Link
	Preferred        []int32 // entries, link by link
}

// A Site is still undecided.
type Site struct {
	ID   int32 // the caller's
	X    float32
	Cost float64
	T    float32 // see [Joint]

	// A site that is Resting has no entries, and its x stays at 0. Rest is the
	// wish for the next program.
	Resting, Rest bool
}

// A Customer pays Fallback if none of its entries is open.
type Customer struct {
	First, End int32 // its entries
	ID, Next   int32 // the caller's
	At         int32 // the caller's
	Fallback   float64
	U          float64
	Scale      float64 // the size of the cost differences that matter to it; positive
	Monotone   bool    // its costs rise along its ranking, so V and cuts are of no use
}

// An Entry is a site in a customer's ranking.
type Entry struct {
	Site  int32 // index into Sites
	Place int32 // the caller's
	Y, W  float32
	Cost  float64
	V     float64
}

// A Cut ties a customer to a second one, the donor, some of whose entries are the
// cut's members. If the donor goes to one of them, then that site is open, and as
// the customer ranks it no later than its entry Last, it is served by then.
type Cut struct {
	Customer, Last int32
	Donor          int32
	First, End     int32 // its members
	Fresh          bool  // it has had no chance to earn a multiplier yet
	L              float64
}

// A Row says that the sum of its terms is at most its Limit.
type Row struct {
	Kind           RowKind
	Fresh          bool    // as for a cut
	First, End     int32   // its terms
	Site, Scenario int32   // of a capacity or a crowd cut, as the instance numbers them
	Rule           int32   // of a rule's row: its index among the instance's
	Crowd          []int32 // the customers of a crowd cut, or the sites of a clique cut, likewise
	Limit          float64
	Scale          float64 // the size that its multiplier may reach
	L              float64
}

// A RowKind says where a row comes from. The zero value is no kind.
type RowKind uint8

// The kinds of row.
const (
	ParityCut   RowKind = iota + 1
	CapacityRow         // a site holds its customers
	CrowdCut
	RuleRow   // one of the rows of a side rule
	CliqueCut // at most one opens of some sites that are all too near each other
)

// Unknown ends the program at a row that the caller has no code for. To go on without the
// row would hide the omission, and could leave a proof that no checker accepts.
func (k RowKind) Unknown(caller string) {
	panic(fmt.Sprintf("%s does not know rows of kind %d", caller, k))
}

// A Term is a multiple of the y of a customer's entry At or, if OnZ, of its z.
// Without a customer it is a multiple of the x of site At.
type Term struct {
	Customer, At int32
	OnZ          bool
	Factor       float64
}

// Noise is the size up to which a y or an x of the guess is as good as 0.
const Noise = 0.02

// NoCustomer marks a term in x.
const NoCustomer = -1

// ForgetGuess resets the guess, for when it has overflowed.
func (p *Program) ForgetGuess() {
	p.Theta, p.Weight, p.Cuts, p.Links = 0, 1, nil, nil
	clear(p.Joints)
	for q := range p.Rows {
		p.Rows[q].L = 0
	}
	for j := range p.Sites {
		p.Sites[j].X, p.Sites[j].T = 0, 0
	}
	for i := range p.Customers {
		p.Customers[i].U = 0
	}
	for k := range p.Entries {
		p.Entries[k].Y, p.Entries[k].W, p.Entries[k].V = 0, 0, 0
	}
}

// Violation returns by how much x and y pass the row's limit.
func (p *Program) Violation(row Row) float64 {
	sum := -row.Limit
	for _, term := range p.Terms[row.First:row.End] {
		switch {
		case term.Customer == NoCustomer:
			sum += term.Factor * float64(p.Sites[term.At].X)
		case !term.OnZ:
			sum += term.Factor * float64(p.Entries[term.At].Y)
		default:
			for _, e := range p.Entries[p.Customers[term.Customer].First : term.At+1] {
				sum += term.Factor * float64(e.Y)
			}
		}
	}
	return sum
}

// Size counts the entries and terms, which a step's time follows.
func (p *Program) Size() int {
	return len(p.Entries) + len(p.Members) + len(p.Terms) + len(p.Joints) + 2*len(p.Links) + len(p.Preferred)
}

// FollowX guesses y from the rest: an entry with a multiplier is as full as its site is open.
func (p *Program) FollowX() {
	for k := range p.Entries {
		if e := &p.Entries[k]; e.W > 0 {
			e.Y = p.Sites[e.Site].X
		}
	}
}
