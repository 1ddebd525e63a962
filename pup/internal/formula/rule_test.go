package formula

import (
	"fmt"
	"strings"
	"testing"
)

func describe(r *Rule) string {
	text := string(r.Subject)
	for _, sum := range r.Sums {
		text += fmt.Sprint(" ", sum.Factor.RatString(), "*", sum.Function)
	}
	if text += " " + r.Sense; r.Limit != nil {
		text += " " + r.Limit.RatString()
	}
	for _, f := range r.Formulas() {
		for _, n := range f.Names() {
			text += " " + n.String() + []string{"", "$", "?"}[n.As]
		}
	}
	return text
}

var rules = map[string]string{
	`sum(site.build_cost) <= 2e6`:                       "sum 1*sum <= 2000000 site.build_cost",
	`0.1 + 0.2 >= SUM(site.a)`:                          "sum 1*sum <= 3/10 site.a",
	`count() ≥ 1 PER site["Post code"]`:                 `sum 1*count >= 1 site["Post code"]$`,
	`count(site.kind == "kiosk" or 'a' != site.b) == 3`: `sum 1*count == 3 site.kind$ literal.kiosk$ literal.a$ site.b$`,
	`open("A") <= open(7)`:                              "sum 1*open -1*open <= 0 literal.A literal.7",
	`2 * (count(not today) - 1) / 3 - -1 <= count()`:    "sum 2/3*count -1*count <= -1/3 today",
	`5 <= spacing`:                                      "spacing >= 5",
	`load >= site.minimum * 2`:                          "load >= site.minimum",
	`trip <= (customer.urban ? 15 : 40)`:                "trip <= customer.urban",
	`share(site.d == customer.d) >= 9/10`:               "share >= 9/10 site.d? customer.d?",
}

func TestRules(t *testing.T) {
	for text, want := range rules {
		if r, err := ParseRule(text); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := strings.ReplaceAll(describe(r), `literal["7"]`, "literal.7"); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

var faultyRules = map[string]string{
	``:                                   "found no <=",
	`count() < 3`:                        `"<" at character 9; a rule compares with`,
	`count() = 3`:                        "write ==",
	`1 <= count() <= 3`:                  "character 14; a rule makes one comparison",
	`trip <= 30 or customer.far`:         "one comparison",
	`trip <= customer.urban ? 15 : 40`:   "in brackets",
	`<= 3`:                               "on either side",
	`count( <= 3`:                        "close it",
	`3 <= 4`:                             "two numbers",
	`count() * count() <= 4`:             "only by a number",
	`1 / count() <= 4`:                   "divides only",
	`count() ^ 2 <= 4`:                   "only + - * /",
	`sum() <= 4`:                         "what to add up",
	`sum(count()) <= 4`:                  "within a formula",
	`site.cost <= 4`:                     "belongs within sum",
	`budget <= 4`:                        "a rule compares sum",
	`mean(site.a) <= 4`:                  "no such function",
	`sum(site.a) <= 2,000`:               "no commas",
	`open(A) <= 1`:                       "in quotes",
	`open("A) <= 1`:                      "same kind of quote",
	`count(site.a + "b" == site.c) <= 1`: "compare a text with a column",
	`count(not site.a == "b") <= 1`:      "how far it reaches",
	`spacing <= 5`:                       "lower limit",
	`trip >= 5`:                          "upper limit",
	`2 * load >= 5`:                      "stands alone",
	`spacing >= count()`:                 "is a number",
	`share() >= 0.5`:                     "which trips count",
	`share(distance <= 8) >= 90`:         "0.9",
	`share(distance <= 8) >= 90%`:        "0.05",
	`count() >= 1 per district`:          "per and one column",
	`count() >= 1 per customer.district`: "per site.COLUMN",
	`count() <= 1e300*1e300*1e300*1e300`: "too large",
	`count() >= 1; count(site.big) >= 1`: "character 13",
}

func TestFaultyRules(t *testing.T) {
	for text, want := range faultyRules {
		if _, err := ParseRule(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParseRule(f *testing.F) {
	for _, texts := range []map[string]string{rules, faultyRules} {
		for text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := ParseRule(text)
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\r\x1b") {
				t.Fatalf("the error is %q", err)
			}
			return
		}
		if (r.Limit == nil) == (r.LimitOf == nil) || (r.Sums != nil) != (r.Subject == Sums) {
			t.Fatalf("got %s", describe(r))
		}
		for _, formula := range r.Formulas() {
			for _, pair := range formula.Comparisons() {
				if pair[0].Of != "site" && pair[0].Of != "customer" || pair[0].As != Text {
					t.Fatalf("%v is compared with a text", pair[0])
				}
			}
		}
	})
}
