package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func ExampleFormula() {
	f, _ := Parse("demand * (0.5 * distance + site.rate)")
	costs := make([]float64, 3)
	f.Evaluator().Row([][]float64{{10}, {4, 8, 1}, {2, 0, 3}}, costs)
	fmt.Println(f.Names(), costs)
	fmt.Println(f.Worked([]string{"10", "4", "2"}))
	// Output:
	// [demand distance site.rate] [40 40 35]
	// 10 * (0.5 * 4 + 2)
}

func mustParse(t testing.TB, text string) *Formula {
	t.Helper()
	f, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f
}

// valueOf computes a formula in which x is 3, y is -2, and any other name is an empty cell.
func valueOf(f *Formula) float64 {
	var inputs [][]float64
	for _, n := range f.Names() {
		x, ok := map[string]float64{"x": 3, "y": -2}[n.Column]
		if !ok {
			x = math.NaN()
		}
		inputs = append(inputs, []float64{x})
	}
	var out [1]float64
	f.Evaluator().Row(inputs, out[:])
	return out[0]
}

func same(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

func TestFormulasMeanWhatTheirWriterMeant(t *testing.T) {
	for text, want := range map[string]float64{
		"1/2": 0.5, "1 + 2 * x": 7, "12 / 2 / x": 2, "1 - 2 - x": -4, "+x": 3, "--x": 3, "x - -1": 4, "x*-y": 6,
		"-x^2": -9, "-x**2": -9, "y^2": 4, "y^3": -8, "2^3^2": 512, "2^-1": 0.5, "2^-1*4": 2, "2^-y^2": 0.0625, "10^3": 1000, "4^0.5": 2, "0^0": 1,
		"010": 10, "09.50": 9.5, ".5": 0.5, "5.": 5, "1e3": 1000, "1E-2": 0.01, "2e+1+1": 21, "100000000000000000000": 1e20, "0e9": 0,
		"9223372036854775807 + 1": 1 << 63,

		"x > 2": 1, "x >= 4": 0, "x == 3": 1, "x != 3": 0, "5 * (x <= 3)": 5, "(x > 1) + (x > 2)": 2, "1 + x < 4": 0,
		"1 < x < 2": 0, "5 > x > 2": 1, "1 < 2 < x <= 3": 1, "(1 < x) < 2": 1, "(x > 1) == (y < 1)": 1,
		"x and y": 1, "x && 0": 0, "0 or y": 1, "0 || 0": 0, "1 or 1 and 0": 1, "x == 3 and y == -2": 1,
		"not x": 0, "!0": 1, "not not x": 1, "not (x > 5)": 1, "(not x) + 1": 1, "not x or 1": 1, "5 * not 0": 5, "not x ? 1 : 2": 2, "not -x": 0,
		"x > 2 ? 10 : 20": 10, "0 ? 1 : 0 ? 2 : 3": 3, "1 ? 0 ? 1 : 2 : 3": 2, "x?.5:1": 0.5, "1 ? 2 : 3 + 4": 2,

		"sqrt(16)": 4, "exp(0)": 1, "log(1)": 0, "ln(exp(1))": 1, "abs(y)": 2, "floor(-2.5)": -3, "ceil(2.1)": 3, "round(2.5)": 3, "round(-2.5)": -3,
		"min(x, y)": -2, "max(y, 7, x)": 7, "max(0,5 * x)": 15, "min(x,y,0)": -2, "max(1.5,2,x)": 3, "sqrt (4)": 2, "-abs(y)^2": -4,

		"=x * 2": 6, " = x": 3, "x <> 3": 0, "SQRT(4) + Max(x, y) + LN(1)": 5, "x AND NOT(0)": 1, "Site.x": 3,
		"2 × x − 1": 5, "x ÷ 2": 1.5, "x ≥ 3": 1, "x\u00a0*\n\t2\r\n": 6,

		"-0": 0, "0 * y": 0, "ceil(-0.5)": 0, "1/0": math.Inf(1), "log(0)": math.Inf(-1), "min(1/0, 5)": 5,
		"0/0": math.NaN(), "sqrt(y)": math.NaN(), "y^0.5": math.NaN(),
		"x ? 1 : empty": 1, "0 ? empty : 2": 2, "x > 5 ? 0/0 : 2": 2,
	} {
		if got := valueOf(mustParse(t, text)); !same(got, want) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

func TestAnEmptyCellNeverBecomesANumber(t *testing.T) {
	texts := []string{"empty ? 1 : 1", "1 ? empty : 1", "0 ? 1 : empty", "1 < 0 < empty"}
	for symbol := range prefixes {
		texts = append(texts, symbol+"empty")
	}
	for _, other := range []string{"0", "1", "(1/0)", "(-1/0)", "empty"} {
		for symbol := range operators {
			texts = append(texts, "empty"+symbol+other, other+symbol+"empty")
		}
		for symbol := range functions {
			if takesMany(symbol) {
				texts = append(texts, symbol+"(empty, "+other+")", symbol+"(1, "+other+", empty)")
			} else {
				texts = append(texts, symbol+"(empty)")
			}
		}
	}
	for _, text := range texts {
		if got := valueOf(mustParse(t, text)); !math.IsNaN(got) {
			t.Errorf("%s is %v, want NaN", text, got)
		}
	}
}

var refusals = map[string]string{
	"": "is empty", " = ": "is empty", "x +": "ends too soon; expected a number", "* x": `"*" at character 1; expected a number`,
	"größe + * 2": `"*" at character 9`, "(x": `"(" at character 1; close it`, "x)": "no ( comes", "()": "expected a number",
	"2 x": "expected an operator", "2(x)": "expected an operator", "(x)(y)": "expected an operator", "1 000": "expected an operator", "5!": "expected an operator",
	"x(2)": "no such function", "x in 1": "expected an operator", "x not in y": "expected an operator", "let a = 1; a": "write ==",
	"x ? 1": "ends too soon; each ?", "x : 1": `":" at character 3; each ?`, "(x ? 1) : 2": `")" at character 7; each ?`, "x ?: 1": "expected a number",
	"min(x ? 1, 2)": "each ?", "x ? 1 : 2 : 3": "character 11; each ?",

	"2x": "2 * distance", "15km": "without a unit", "0x10": "write a number", "0x1p4": "write a number", "1_000": "write a number", "1..5": "write a number",
	"1.000.000": "write a number", "1e": "write a number", "1e999": "1e300", "1e-999": "1e-300",
	"0,8 * x": `"0,8" at character 1; write a number with a decimal point`, "x * (1,5)": "decimal point", "sqrt(2,25)": "decimal point",
	"min(x, 1,5)": "put a space", "max(1,000, x)": "put a space", "min(x; 1)": "with commas",

	"x % 2": "remainder", "5% * x": "0.05", "x ?? 1": "empty cell", "x // 2": "no comments", "x /* km */": "no comments", "x # km": "no comments",
	"x | abs()": `"and" or "or"`, "x & y": `"and" or "or"`, "x = 3": "write ==", "cost = x": "do not name", "x => 3": ">=", "x²": "a^b", "x $": "a formula has +",
	"x == y == 1": "join two", "1 < x == 1": "join two", "x != 1 < 2": "join two",
	"not x > 5": "not (a > b)", "!x * 5": "(not a) * b", "NOT(x > 1) * 5": "how far", "2 * not x + 1": "how far",

	"IF(x > 1, 2, 3)": "condition ? a : b", "AND(x, y)": "between two conditions", "LOG(x)": "base 10", "=log(x)": "base 10", "log10(x)": "ln(10)",
	"pow(x, 2)": "a^b", "len(x)": "no such function", "round(x, 2)": "round(x * 100) / 100", "log(x, 2)": "only min and max",
	"min(x)": "two or more", "min(x, y,)": "expected a number", "sqrt()": "expected a number",

	"sites.rate": "site.NAME", "site.": "site.NAME", "site.a.b": "site.NAME", "site[Floor area]": `site["Floor area"]`, "site.Floor area": `site["Floor area"]`,
	`site[""]`: "site.NAME", `site["a`: "site.NAME", `site["km\h"]`: "backslash", "site?.rate": "site.NAME", "site.rate(2)": "expected an operator",
	`site.kind == "shop"`: "no text", "[x + 1] * 2": "group with", "x\xff": `"\xff"`, "\x1b[2J": `"\x1b"`,

	strings.Repeat("(", 51) + "x" + strings.Repeat(")", 51): "character 51; brackets may be at most 50 deep",
	strings.Repeat("-", 1000) + "x":                         "at most 1000 numbers",
	strings.Repeat("x", 10_001):                             "at most 10000",
}

func TestErrorsSayWhereAndWhatToDo(t *testing.T) {
	for text, want := range refusals {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %q", text, err, want)
		}
	}
}

func TestTheLargestFormulasStaySmall(t *testing.T) {
	for text, want := range map[string]float64{
		strings.Repeat("0 < (", maxNesting) + "x" + strings.Repeat(") < 5", maxNesting): 1,
		strings.Repeat("-", maxTokens-1) + "x":                                          -3,
		strings.Repeat("x+", maxTokens/2-1) + "x":                                       3 * maxTokens / 2,
	} {
		f := mustParse(t, text)
		if got := valueOf(f); got != want || len(f.steps) > 2*len(f.tokens) {
			t.Errorf("%.20s is %v in %d steps, want %v", text, got, len(f.steps), want)
		}
	}
}

func TestNames(t *testing.T) {
	f := mustParse(t, `b ? site["rate"] + a * site.rate : pair['Floor area'] + b + site + customer.2024`)
	want := []Name{
		{Column: "b"}, {Of: "site", Column: "rate"}, {Column: "a"}, {Of: "pair", Column: "Floor area"},
		{Column: "site"}, {Of: "customer", Column: "2024"},
	}
	if got := f.Names(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for column, want := range map[string]string{
		"rate": ".rate", "in": ".in", "not": ".not", "and": ".and", "true": ".true", "min": ".min", "_1": "._1",
		"größe": ".größe", "人口": ".人口", "जनसंख्या": ".जनसंख्या", "cafe\u0301": ".cafe\u0301",
		"Floor area": `["Floor area"]`, "2024": `["2024"]`, "m²": `["m²"]`, "a.b": `["a.b"]`, `5" \ it's`: `["5\" \\ it's"]`, "two\nlines": `["two\nlines"]`,
	} {
		n := Name{Of: "site", Column: column}
		if got := mustParse(t, n.String()+" * 2").Names(); n.String() != "site"+want || !slices.Equal(got, []Name{n}) {
			t.Errorf("%q is typed %s and read as %v, want site%s", column, n, got, want)
		}
	}
}

func TestWorked(t *testing.T) {
	for text, want := range map[string]string{
		`größe*(0.80 * site["a b"] + größe)`: "731*(0.80 * (-2) + 731)",
		"=MAX(a, b)\n\t** 2 ":                "MAX(731, -2) ** 2",
		"a > b ? b^2 : -b":                   "731 > -2 ? (-2)^2 : -(-2)",
	} {
		if got := mustParse(t, text).Worked([]string{"731", "-2"}); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// FuzzParse checks that an error is one line, and that a formula's worked form has its value.
func FuzzParse(f *testing.F) {
	for text := range refusals {
		f.Add(text[:min(len(text), 200)])
	}
	f.Add(`-x * exp(-y / 10) + (1 < site.x <= 5 and not pair["y"] ? max(x, y^2, 3) : y ** -0.5)`)
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := Parse(text)
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\r\x1b") {
				t.Fatalf("the error is %q", err)
			}
			return
		}
		var values []string
		for _, n := range formula.Names() {
			if got := mustParse(t, n.String()).Names(); !slices.Equal(got, []Name{n}) {
				t.Fatalf("%v is read as %v", n, got)
			}
			values = append(values, " "+strings.Replace(fmt.Sprint("(", valueOf(mustParse(t, n.String())), ") "), "NaN", "0/0", 1))
		}
		want := valueOf(formula)
		if len(formula.tokens) > maxNesting {
			return // the brackets around the values could pass a limit
		}
		if worked := formula.Worked(values); len(worked) <= maxLength && !same(valueOf(mustParse(t, worked)), want) {
			t.Fatalf("%s is not %v", worked, want)
		}
	})
}
