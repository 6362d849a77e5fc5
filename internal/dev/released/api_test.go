package released_test

import (
	"flag"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "store the exported API in testdata/api.txt")

const top, module = "../../..", "github.com/fmrender/fmrender/"

var public = []string{"orchestra", "render", "score", "scores", "ugens"}

func storedLines(t *testing.T, name string) []string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(data)), "\n")
}

func TestTheAPIChangesOnlyOnPurpose(t *testing.T) {
	now := exportedAPI(t)
	kept := slices.Concat(storedLines(t, "released-api.txt"), storedLines(t, "api.txt"))
	for _, line := range slices.Compact(slices.Sorted(slices.Values(kept))) {
		if !slices.Contains(now, line) {
			t.Errorf("removed or changed, which breaks programs: %s", line)
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile("testdata/api.txt", []byte(strings.Join(now, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range now {
		if !slices.Contains(kept, line) {
			t.Errorf("new; if it is to stay for good, run this test with -update: %s", line)
		}
	}
}

// exportedAPI has a line for each name that the compiler shows to importers of the public packages.
func exportedAPI(t *testing.T) (lines []string) {
	list := exec.Command("go", "list", "-export", "-f", "{{.Export}}")
	for _, name := range public {
		list.Args = append(list.Args, module+name)
		if _, err := os.ReadDir(filepath.Join(top, name)); err != nil { // so that go test's cache sees a change
			t.Fatal(err)
		}
	}
	list.Stderr = os.Stderr
	compiled, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	for i, path := range strings.Split(strings.TrimSpace(string(compiled)), "\n") {
		open := func(string) (io.ReadCloser, error) { return os.Open(path) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(module + public[i])
		if err != nil {
			t.Fatal(err)
		}
		var own, aliases []string
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				own = append(own, describe(object)...)
				if alias, ok := object.Type().(*types.Alias); ok && alias.Obj() == object {
					aliases = append(aliases, spell(types.Unalias(alias)), spell(alias))
				}
			}
		}
		for _, line := range own { // a type that has moved, and left an alias, is the same to a caller
			lines = append(lines, strings.NewReplacer(aliases...).Replace(line))
		}
	}
	slices.Sort(lines)
	return lines
}

// spell writes a type without the names of its parameters, which no caller depends on.
func spell(t types.Type) string {
	if s, ok := t.(*types.Signature); ok {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var vars []*types.Var
			for v := range tuple.Variables() {
				vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
			}
			return types.NewTuple(vars...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

func describe(object types.Object) []string {
	name, t := object.Pkg().Name()+"."+object.Name(), object.Type()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %v", name, spell(t), object.Val())}
	case *types.Var:
		return []string{name + " var " + spell(t)}
	case *types.Func:
		return []string{name + " " + spell(t)}
	}
	var lines []string
	switch under := t.Underlying().(type) {
	case *types.Struct:
		lines = append(lines, name+" type struct")
		for field := range under.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" field "+spell(field.Type()))
			}
		}
	case *types.Interface: // on one line, since a further method would break its implementations
		line := name + " type interface"
		for method := range under.Methods() {
			line += "; " + method.Name() + " " + spell(method.Type())
		}
		lines = append(lines, line)
	default:
		lines = append(lines, name+" type "+spell(under))
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() {
			receiver := " method "
			if types.NewMethodSet(t).Lookup(nil, m.Name()) == nil {
				receiver = " pointer method "
			}
			lines = append(lines, name+"."+m.Name()+receiver+spell(m.Type()))
		}
	}
	return lines
}

func TestFamiliesExportNothing(t *testing.T) {
	paths, err := filepath.Glob(top + "/ugens/*/*.go")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no family: %v", err)
	}
	files := token.NewFileSet()
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") || filepath.Base(filepath.Dir(path)) == "internal" {
			continue
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.FileExports(file)
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); !ok || f.Recv == nil {
				t.Errorf("%v: a family exports this", files.Position(decl.Pos()))
			}
		}
	}
}
