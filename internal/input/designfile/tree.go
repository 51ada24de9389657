package designfile

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"ntflab/internal/base/text"
)

// maxDepth is well past the five levels that a design has.
const maxDepth = 16

type shape int

const (
	scalar shape = iota
	list
	table
)

// node is a TOML value that knows its line.
type node struct {
	shape shape
	line  int
	text  string  // a scalar's
	items []*node // a list's elements, or a table's values
	keys  []string
	// opened is set once a table has had its [header].
	opened bool
}

func (n *node) get(key string) *node {
	if i := slices.Index(n.keys, key); i >= 0 {
		return n.items[i]
	}
	return nil
}

// token matches what must be left alone (strings and comments), and in its
// group a quantity that TOML would refuse without quotes: 64*48k, 2k, 2.048 MHz, or 1,5 as a whole value.
var token = text.Pattern(`(?m)"""(?:[^\\]|\\[\s\S])*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|` +
	`=[ \t]*([-+]?\d+,\d+[ \t\pL]*?)[ \t]*(?:#.*)?$|[=,\[]\s*(` +
	`[-+(]*\.?\d[\pL\d. ()-]*[*/^×+][\pL\d. ()*/^×+-]*[\pL\d)]|` +
	`[-+]?(?:\d+\.?\d*(?:[eE][-+]?\d+)? ?[a-df-zA-DF-ZµμΩ]\pL*\b|\.\d+\pL*))`)

func quoteQuantities(source string) string {
	var out strings.Builder
	done := 0
	for _, m := range token().FindAllStringSubmatchIndex(source, -1) {
		from, to := max(m[2], m[4]), max(m[3], m[5])
		if from >= 0 {
			out.WriteString(source[done:from] + `"` + source[from:to] + `"`)
			done = to
		}
	}
	return out.String() + source[done:]
}

type treeBuilder struct {
	parser   unstable.Parser
	newlines []int
}

// parseTree reads TOML. Where that fails, it tries again with bare quantities in quotes.
func parseTree(source string) (*node, error) {
	root, err := new(treeBuilder).parse(source)
	if err != nil {
		if quoted := quoteQuantities(source); quoted != source {
			return new(treeBuilder).parse(quoted)
		}
	}
	return root, err
}

func (b *treeBuilder) lineOf(r unstable.Range) int {
	return 1 + sort.SearchInts(b.newlines, int(r.Offset))
}

func (b *treeBuilder) parse(source string) (*node, error) {
	for i := range len(source) {
		if source[i] == '\n' {
			b.newlines = append(b.newlines, i)
		}
	}
	data := []byte(source)
	b.parser.Reset(data)
	root := &node{shape: table, line: 1}
	current := root
	for b.parser.NextExpression() {
		var err error
		if e := b.parser.Expression(); e.Kind == unstable.KeyValue {
			err = b.keyValue(current, e, 0)
		} else {
			current, err = b.open(root, e)
		}
		if err != nil {
			return nil, err
		}
	}
	if e, ok := errors.AsType[*unstable.ParserError](b.parser.Error()); ok {
		at := len(source)
		if len(e.Highlight) > 0 {
			at = min(max(cap(data)-cap(e.Highlight), 0), at)
		}
		line, _, _ := strings.Cut(source[strings.LastIndexByte(source[:at], '\n')+1:], "\n")
		return nil, fmt.Errorf("line %d: %s is not valid TOML: %s (text goes in quotes)",
			1+sort.SearchInts(b.newlines, at), text.Quote(line), text.Clean(e.Message))
	}
	return root, b.parser.Error()
}

// descend follows all but the last part of a dotted key, and returns the table reached and that part.
func (b *treeBuilder) descend(n *node, e *unstable.Node) (parent *node, key string, line int, err error) {
	const mostKeys = 100 // in one table; no design has a fifth of that
	depth := 0
	for it := e.Key(); it.Next(); depth++ {
		if line == 0 {
			line = b.lineOf(it.Node().Raw)
		} else if child := n.get(key); child == nil {
			n = n.add(key, &node{shape: table, line: line})
		} else if child.shape == list && len(child.items) > 0 {
			n = child.items[len(child.items)-1]
		} else {
			n = child
		}
		switch {
		case n.shape != table:
			return nil, "", 0, fmt.Errorf("line %d: %s already has a value, so it cannot be a table",
				line, text.Quote(key))
		case depth > maxDepth:
			return nil, "", 0, tooDeep(line)
		case len(n.keys) > mostKeys:
			return nil, "", 0, fmt.Errorf("line %d: this table has over %d keys, such as %s; "+
				"it is not part of a design", line, mostKeys, text.Quote(n.keys[mostKeys]))
		}
		key = string(it.Node().Data)
	}
	return n, key, line, nil
}

func tooDeep(line int) error {
	return fmt.Errorf("line %d: values are nested too deeply; the limit is %d levels", line, maxDepth)
}

func twice(key string, line, first int) error {
	return fmt.Errorf("line %d: %s is already given on line %d; give it once", line, text.Quote(key), first)
}

func (n *node) add(key string, child *node) *node {
	n.keys = append(n.keys, key)
	n.items = append(n.items, child)
	return child
}

// open handles [table] and [[table]], and returns the table that the next keys go in.
func (b *treeBuilder) open(root *node, e *unstable.Node) (*node, error) {
	parent, key, line, err := b.descend(root, e)
	if err != nil {
		return nil, err
	}
	old := parent.get(key)
	fresh := &node{shape: table, line: line, opened: true}
	switch {
	case e.Kind == unstable.Table && old == nil:
		return parent.add(key, fresh), nil
	case e.Kind == unstable.Table && old.shape == table && !old.opened:
		old.opened = true
		return old, nil
	case e.Kind == unstable.ArrayTable && old == nil:
		parent.add(key, &node{shape: list, line: line, opened: true, items: []*node{fresh}})
	case e.Kind == unstable.ArrayTable && old.shape == list && old.opened:
		old.items = append(old.items, fresh)
	default:
		return nil, twice(key, line, old.line)
	}
	return fresh, nil
}

func (b *treeBuilder) keyValue(n *node, e *unstable.Node, depth int) error {
	parent, key, line, err := b.descend(n, e)
	if err != nil {
		return err
	}
	if old := parent.get(key); old != nil {
		return twice(key, line, old.line)
	}
	value, err := b.value(e.Value(), line, depth)
	parent.add(key, value)
	return err
}

func (b *treeBuilder) value(v *unstable.Node, line, depth int) (*node, error) {
	if depth > maxDepth {
		return nil, tooDeep(line)
	}
	if v.Raw.Length > 0 {
		line = b.lineOf(v.Raw)
	}
	n := &node{line: line, text: string(v.Data)}
	switch v.Kind {
	case unstable.Array:
		n.shape = list
		for it := v.Children(); it.Next(); {
			item, err := b.value(it.Node(), line, depth+1)
			if err != nil {
				return nil, err
			}
			n.items = append(n.items, item)
		}
	case unstable.InlineTable:
		n.shape, n.opened = table, true
		for it := v.Children(); it.Next(); {
			if err := b.keyValue(n, it.Node(), depth+1); err != nil {
				return nil, err
			}
		}
	case unstable.Integer, unstable.Float:
		n.text = strings.ReplaceAll(n.text, "_", "")
		if whole, err := strconv.ParseInt(n.text, 0, 64); err == nil && strings.ContainsAny(n.text, "xob") {
			n.text = strconv.FormatInt(whole, 10)
		}
	}
	return n, nil
}
