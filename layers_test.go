package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ntflab/internal/method"
	"ntflab/internal/testkit"
)

// layers lists the folders from the ground up. A package may import those of its own folder, and of lower layers.
var layers = [][]string{
	{"internal/base"},
	{"internal/numeric", "plot"},
	{"model"},
	{"internal/method", "internal/simulation"},
	{"solver", "model/modulator", "internal/hardware"},
	{"internal/input"},
	{"presets", "model/specfile"},
	{"internal/input/source"},
	{"internal/study"},
	{"internal/output"},
	{"tui/internal"},
	{"tui"},
	{"internal/cli"},
	{".", "internal/release"},
}

// folderOf returns the nearest folder of the layers that holds a package, and its layer or −1.
func folderOf(pkg string) (folder string, layer int) {
	for folder = pkg; ; folder = path.Dir(folder) {
		layer = slices.IndexFunc(layers, func(folders []string) bool { return slices.Contains(folders, folder) })
		if layer >= 0 || !strings.Contains(folder, "/") {
			return folder, layer
		}
	}
}

// sources returns the product's files for every system, by their paths. Tests and their helpers are left out.
func sources(t *testing.T) map[string]*ast.File {
	parsed := map[string]*ast.File{}
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		name = filepath.ToSlash(name)
		switch {
		case err != nil:
		case entry.IsDir() && (name == "internal/testkit" || name == "internal/bench" || name == ".git"):
			return filepath.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			parsed[name], err = parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		}
		return err
	})
	if err != nil || parsed["solver/solver.go"] == nil {
		t.Fatalf("read %d files: %v", len(parsed), err)
	}
	return parsed
}

func TestImportsPointDownTheLayers(t *testing.T) {
	files := sources(t)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		folder, layer := folderOf(path.Dir(name))
		if layer < 0 {
			t.Errorf("%s is in no layer", name)
			continue
		}
		for _, spec := range files[name].Imports {
			pkg, ours := strings.CutPrefix(testkit.Must(strconv.Unquote(spec.Path.Value)), "ntflab/")
			itsFolder, itsLayer := folderOf(pkg)
			if ours && itsFolder != folder && (itsLayer < 0 || itsLayer >= layer) {
				t.Errorf("%s imports %s, which is not in a lower layer", name, pkg)
			}
		}
	}
}

// labelFields hold words for the screen.
var labelFields = []string{"Label", "ShortLabel", "term"}

func TestOnlyTheSolverNamesAMethod(t *testing.T) {
	for name, file := range sources(t) {
		if strings.HasPrefix(name, "solver/") || name == "model/spec.go" { // a new Spec has a default
			continue
		}
		var label ast.Expr // the guaranteed amplitude, a result of any method, goes by the same word
		for node := range ast.Preorder(file) {
			if field, ok := node.(*ast.KeyValueExpr); ok && slices.Contains(labelFields, types.ExprString(field.Key)) {
				label = field.Value
			}
			literal, ok := node.(*ast.BasicLit)
			if ok && literal != label && slices.Contains(method.Names(nil), strings.Trim(literal.Value, "\"`")) {
				t.Errorf("%s names the method %s; ask for a capability", name, literal.Value)
			}
		}
	}
}
