package study

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// parse returns a TOML file's values, and the line of each key by its section. The line of the section itself is
// under "". It builds the tables from the library's syntax tree, because the library's own decoder tells no
// lines, and takes time in the square of a table's keys.
func parse(data []byte, name string) (top map[string]any, lines map[section]map[string]int, err error) {
	var p unstable.Parser
	top = map[string]any{}
	table, at, met := top, section{}, map[string]int{}
	lines = map[section]map[string]int{at: {}}
	line, counted := 1, uint32(0)
	for p.Reset(data); err == nil && p.NextExpression(); {
		e := p.Expression()
		keys := e.Key()
		keys.Next()
		key, offset := spelt(string(keys.Node().Data)), keys.Node().Raw.Offset
		line, counted = line+bytes.Count(data[counted:offset], []byte("\n")), offset
		if e.Kind == unstable.KeyValue {
			lines[at][key], err = line, define(table, e)
			continue
		}
		if table, err = open(top, e); keys.Next() { // [sites.statuses] goes on with the latest [[sites]]
			lines[at][spelt(string(keys.Node().Data))] = line
		} else {
			at = section{key, met[key]}
			met[key]++
			lines[at], lines[section{}][key] = map[string]int{"": line}, line
		}
	}
	if fault, ok := errors.AsType[*unstable.ParserError](p.Error()); ok {
		line, err = 1+bytes.Count(data[:max(0, min(len(data), cap(data)-cap(fault.Highlight)))], []byte("\n")), fault
	}
	if err != nil {
		return nil, nil, explainSyntax(name, data, line, err)
	}
	return top, lines, nil
}

// parent returns the table that holds the last part of a dotted key, and that part.
func parent(table map[string]any, e *unstable.Node) (map[string]any, string, error) {
	for keys := e.Key(); keys.Next(); {
		key := string(keys.Node().Data)
		if keys.IsLast() {
			return table, key, nil
		} else if table[key] == nil {
			table[key] = map[string]any{}
		}
		items := itemsOf(table[key])
		if table = nil; len(items) > 0 {
			table, _ = items[len(items)-1].(map[string]any)
		}
		if table == nil {
			return nil, "", fmt.Errorf("key %s is already defined", key)
		}
	}
	return nil, "", errors.New("a key is missing")
}

// open returns the new table that a line in brackets starts.
func open(top map[string]any, e *unstable.Node) (map[string]any, error) {
	holder, key, err := parent(top, e)
	earlier, isList := holder[key].([]any)
	table := map[string]any{}
	switch {
	case err != nil:
	case holder[key] != nil && (e.Kind == unstable.Table || !isList):
		err = fmt.Errorf("table %s already exists", key)
	case e.Kind == unstable.Table:
		holder[key] = table
	default:
		holder[key] = append(earlier, table)
	}
	return table, err
}

func define(table map[string]any, e *unstable.Node) error {
	holder, key, err := parent(table, e)
	if err != nil {
		return err
	} else if holder[key] != nil {
		return fmt.Errorf("key %s is already defined", key)
	}
	holder[key], err = valueOf(e.Value())
	return err
}

func valueOf(n *unstable.Node) (value any, err error) {
	switch children := n.Children(); n.Kind {
	case unstable.String:
		return string(n.Data), nil
	case unstable.Array:
		items := []any{}
		for err == nil && children.Next() {
			value, err = valueOf(children.Node())
			items = append(items, value)
		}
		return items, err
	case unstable.InlineTable:
		table := map[string]any{}
		for err == nil && children.Next() {
			err = define(table, children.Node())
		}
		return table, err
	default: // a number, a truth or a date
		var one struct{ V any }
		err = toml.Unmarshal(append([]byte("V = "), n.Data...), &one)
		return one.V, err
	}
}

func explainSyntax(name string, data []byte, line int, err error) error {
	hint := ""
	switch text := strings.Split(string(data), "\n")[line-1]; {
	case strings.ContainsAny(text, "“”„‘’"):
		hint = `; type straight quotes (")`
	case strings.Contains(text, `\`):
		hint = `; write a path with / in place of \`
	case strings.Contains(text, "=") && !strings.ContainsAny(text, `"'`):
		hint = `; text goes in quotes, and a number has a decimal point`
	}
	return fmt.Errorf("%s:%d: this is not TOML: %s%s", name, line, strings.TrimPrefix(err.Error(), "toml: "), hint)
}
