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

// This file parses TOML into a tree of nodes. It uses go-toml's low-level parser, because the decoder would discard
// the line of each key, which error messages need.

const (
	// maxDepth bounds the nesting of keys and values, and with it the recursion. The deepest key of a design, such as
	// filter.1.bands.1.center, has five levels.
	maxDepth = 16
	// maxKeysPerTable bounds the time spent looking for duplicate keys, which is quadratic. No table of a design has
	// more than about 20 keys.
	maxKeysPerTable = 100
)

type nodeKind int

const (
	scalarNode nodeKind = iota
	listNode
	tableNode
)

// node is a TOML value.
type node struct {
	kind nodeKind
	// line counts from 1. It is 0 for a value that did not come from a file.
	line int
	// text is a scalar's value. Strings, numbers and booleans are all kept as text, so 48000 and "48 kHz" are alike.
	text string
	// items holds a list's elements, or a table's values in the order of its keys.
	items []*node
	keys  []string
	// declared is true for a table that has had its [header] or was written inline, and for a list of [[tables]].
	// It is false for a table that a dotted key only implies, which may still be given a header.
	declared bool
}

// get returns the value of a table's key, or nil.
func (n *node) get(key string) *node {
	if i := slices.Index(n.keys, key); i >= 0 {
		return n.items[i]
	}
	return nil
}

// add appends a key to a table, and returns its value.
func (n *node) add(key string, value *node) *node {
	n.keys = append(n.keys, key)
	n.items = append(n.items, value)
	return value
}

// parseTree reads TOML, and returns its top-level table. People write quantities such as 2k without the quotes that
// TOML requires, so if the source is invalid, parseTree quotes them and tries again.
func parseTree(source string) (*node, error) {
	root, err := new(treeBuilder).parse(source)
	if err != nil {
		if quoted := quoteQuantities(source); quoted != source {
			return new(treeBuilder).parse(quoted)
		}
	}
	return root, err
}

// parseValue reads one TOML value, such as a list or a string in quotes. It returns false for any other text.
func parseValue(source string) (*node, bool) {
	root, err := parseTree("v = " + source)
	if err != nil || len(root.items) != 1 {
		return nil, false
	}
	return root.items[0], true
}

// unquotedQuantity captures, in group 1 or 2, a quantity that TOML would refuse without quotes.
var unquotedQuantity = text.Pattern(`(?m)` +
	// Strings and comments are matched first, with no capture, so that nothing inside them is taken for a quantity.
	`"""(?:[^\\]|\\[\s\S])*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|` +
	// Group 1 is a number with a decimal comma, such as 1,5, when it is a key's whole value.
	`=[ \t]*([-+]?\d+,\d+[ \t\pL]*?)[ \t]*(?:#.*)?$|` +
	// Group 2 is a value or a list's element. It is either arithmetic, such as 64*48k,
	`[=,\[]\s*([-+(]*\.?\d[\pL\d. ()-]*[*/^×+][\pL\d. ()*/^×+-]*[\pL\d)]|` +
	// or a number with a prefix, a unit or a leading point, such as 2k, 2.048 MHz or .5.
	`[-+]?(?:\d+\.?\d*(?:[eE][-+]?\d+)? ?[a-df-zA-DF-ZµμΩ]\pL*\b|\.\d+\pL*))`)

// quoteQuantities puts quotes around each match of unquotedQuantity.
func quoteQuantities(source string) string {
	var out strings.Builder
	copied := 0
	for _, match := range unquotedQuantity().FindAllStringSubmatchIndex(source, -1) {
		// At most one of the two groups has matched. The offsets of the other are −1.
		start := max(match[2], match[4])
		end := max(match[3], match[5])
		if start >= 0 {
			out.WriteString(source[copied:start] + `"` + source[start:end] + `"`)
			copied = end
		}
	}
	return out.String() + source[copied:]
}

// treeBuilder turns the parser's expressions into nodes. Each builder parses one source.
type treeBuilder struct {
	parser unstable.Parser
	// newlineOffsets holds the byte offset of each newline in the source, in rising order.
	newlineOffsets []int
}

// lineAt returns the number of the line that contains a byte offset.
func (b *treeBuilder) lineAt(offset int) int { return 1 + sort.SearchInts(b.newlineOffsets, offset) }

func (b *treeBuilder) parse(source string) (*node, error) {
	for i := range len(source) {
		if source[i] == '\n' {
			b.newlineOffsets = append(b.newlineOffsets, i)
		}
	}
	data := []byte(source)
	b.parser.Reset(data)
	root := &node{kind: tableNode, line: 1}
	currentTable := root
	for b.parser.NextExpression() {
		var err error
		if expression := b.parser.Expression(); expression.Kind == unstable.KeyValue {
			err = b.addKeyValue(currentTable, expression, 0)
		} else {
			currentTable, err = b.openTable(root, expression)
		}
		if err != nil {
			return nil, err
		}
	}
	if syntaxError, ok := errors.AsType[*unstable.ParserError](b.parser.Error()); ok {
		offset := len(source)
		if len(syntaxError.Highlight) > 0 {
			// Highlight is a subslice of data, so the difference of their capacities is its offset.
			offset = min(max(cap(data)-cap(syntaxError.Highlight), 0), offset)
		}
		lineStart := strings.LastIndexByte(source[:offset], '\n') + 1
		lineText, _, _ := strings.Cut(source[lineStart:], "\n")
		return nil, fmt.Errorf("line %d: %s is not valid TOML: %s (text goes in quotes)",
			b.lineAt(offset), text.Quote(lineText), text.Clean(syntaxError.Message))
	}
	return root, b.parser.Error()
}

// descend follows an expression's dotted key from a table, and creates the tables on the way that do not exist yet.
// It returns the table that the last part of the key belongs in, that last part, and the key's line.
func (b *treeBuilder) descend(table *node, expression *unstable.Node) (parent *node, key string, line int, err error) {
	parent = table
	depth := 0
	// Each pass steps into the part that the pass before it has read, so the last part is never entered.
	for parts := expression.Key(); parts.Next(); depth++ {
		if depth == 0 {
			line = b.lineAt(int(parts.Node().Raw.Offset))
		} else if child := parent.get(key); child == nil {
			parent = parent.add(key, &node{kind: tableNode, line: line})
		} else if child.kind == listNode && len(child.items) > 0 { // The name of [[tables]] means the latest of them.
			parent = child.items[len(child.items)-1]
		} else {
			parent = child
		}
		switch {
		case parent.kind != tableNode:
			return nil, "", 0, fmt.Errorf("line %d: %s already has a value, so it cannot be a table",
				line, text.Quote(key))
		case depth > maxDepth:
			return nil, "", 0, tooDeepError(line)
		case len(parent.keys) > maxKeysPerTable:
			return nil, "", 0, fmt.Errorf("line %d: this table has over %d keys, such as %s; "+
				"it is not part of a design", line, maxKeysPerTable, text.Quote(parent.keys[maxKeysPerTable]))
		}
		key = string(parts.Node().Data)
	}
	return parent, key, line, nil
}

func tooDeepError(line int) error {
	return fmt.Errorf("line %d: values are nested too deeply; the limit is %d levels", line, maxDepth)
}

func duplicateKeyError(key string, line, firstLine int) error {
	return fmt.Errorf("line %d: %s is already given on line %d; give it once", line, text.Quote(key), firstLine)
}

// openTable handles a [table] or [[table]] header, and returns the table that the keys after it go in.
func (b *treeBuilder) openTable(root *node, header *unstable.Node) (*node, error) {
	parent, key, line, err := b.descend(root, header)
	if err != nil {
		return nil, err
	}
	existing := parent.get(key)
	table := &node{kind: tableNode, line: line, declared: true}
	switch {
	case header.Kind == unstable.Table && existing == nil:
		parent.add(key, table)
	case header.Kind == unstable.Table && existing.kind == tableNode && !existing.declared:
		existing.declared = true
		return existing, nil
	case header.Kind == unstable.ArrayTable && existing == nil:
		parent.add(key, &node{kind: listNode, line: line, declared: true, items: []*node{table}})
	case header.Kind == unstable.ArrayTable && existing.kind == listNode && existing.declared:
		existing.items = append(existing.items, table)
	default:
		return nil, duplicateKeyError(key, line, existing.line)
	}
	return table, nil
}

// addKeyValue adds a "key = value" to a table, which lies inside depth lists and inline tables.
func (b *treeBuilder) addKeyValue(table *node, expression *unstable.Node, depth int) error {
	parent, key, line, err := b.descend(table, expression)
	if err != nil {
		return err
	}
	if existing := parent.get(key); existing != nil {
		return duplicateKeyError(key, line, existing.line)
	}
	value, err := b.buildValue(expression.Value(), line, depth)
	parent.add(key, value)
	return err
}

// buildValue converts a parsed value to a node. The line is used if the parser gives no position for the value.
func (b *treeBuilder) buildValue(parsed *unstable.Node, line, depth int) (*node, error) {
	if depth > maxDepth {
		return nil, tooDeepError(line)
	}
	if parsed.Raw.Length > 0 {
		line = b.lineAt(int(parsed.Raw.Offset))
	}
	n := &node{line: line, text: string(parsed.Data)}
	switch parsed.Kind {
	case unstable.Array:
		n.kind = listNode
		for children := parsed.Children(); children.Next(); {
			item, err := b.buildValue(children.Node(), line, depth+1)
			if err != nil {
				return nil, err
			}
			n.items = append(n.items, item)
		}
	case unstable.InlineTable:
		n.kind = tableNode
		n.declared = true
		for children := parsed.Children(); children.Next(); {
			if err := b.addKeyValue(n, children.Node(), depth+1); err != nil {
				return nil, err
			}
		}
	case unstable.Integer, unstable.Float:
		// TOML's 48_000, 0x10, 0o20 and 0b10000 become plain decimals, which package si can read.
		n.text = strings.ReplaceAll(n.text, "_", "")
		if integer, err := strconv.ParseInt(n.text, 0, 64); err == nil && strings.ContainsAny(n.text, "xob") {
			n.text = strconv.FormatInt(integer, 10)
		}
	}
	return n, nil
}
