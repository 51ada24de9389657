package coefficient

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/model"
)

func TestAnNTFIsReadFromMATLABAndPythonScripts(t *testing.T) {
	roots := &model.Given{
		Zeros: []complex128{1, 0.9993 + 0.038i, 0.9993 - 0.038i},
		Poles: []complex128{0.6657, 0.7654 + 0.2793i, 0.7654 - 0.2793i},
		Gain:  1,
	}
	const (
		z = "[1, 0.9993+0.038j, 0.9993-0.038j]"
		p = "[0.6657, 0.7654+0.2793j, 0.7654-0.2793j]"
	)
	polynomials := &model.Given{Num: []float64{1, -2, 1}, Den: []float64{1, -1.2, 0.45}}
	for content, want := range map[string]*model.Given{
		"z = " + z + "\np = " + p: roots,
		"% mine\r\nZ=" + z + ".'; P=" + p + ";\r\nH = zpk(Z, P, 1, 1);\r\n":                      roots,
		"ntf = zpk(" + z + ", ...\n" + p + ", 1, -1)":                                            roots,
		"import numpy as np\nntf = (np.array(" + z + "),\n  " + p + ", 1)":                       roots,
		"a = " + z + "\nb = " + p + "\nntf = (a, b, 1.0)  # PyDSM":                               roots,
		"zeros = array([1.    +0.j   , 0.9993+0.038j, 0.9993-0.038j])\npoles = " + p + "\nk = 1": roots,
		"z = [\n1.0000 + 0.0000i\n0.9993 + 0.0380i\n0.9993 - 0.0380i\n];\np = " + p:              roots,
		"z = [1 0.9993+3.8e-2*1i 0.9993-3.8e-2*1i]; p = " + p:                                    roots,
		"num = [1 -2 1];\nden = [1 -1.2 0.45];\nntf = tf(num, den, 1, 'Variable', 'z^-1');":      polynomials,
		"ntf = ([1, -2, 1], [1, -1.2, .45])":                                                     polynomials,

		"h = ([1, -2, 1])": {Taps: []float64{1, -2, 1}},
		"b = [1, -2, 1]\na = [1, -1.2, .45]\nntf = (b, a)": polynomials,

		"z = [1 -1]; p = [];": {Zeros: []complex128{1, -1}, Poles: []complex128{}, Gain: 1},
	} {
		if got, err := ReadNTF([]byte(content), ""); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s\ngives %+v, %v", content, got, err)
		}
	}
}

func TestABadScriptIsRefusedWithTheReason(t *testing.T) {
	for content, want := range map[string]string{
		"z = [1 0.9+0.1i];\np = [0.5];\nz = [z conj(z)];": `line 3: "z conj(z)" is not a list of numbers`,
		"z = [\n1\n1];\np = [];\nz(2) = 0.9;":             "line 5",
		"z = [1-0.1 1]; p = [];":                          `"1-0.1 1" is not a list`,
		"z = [1e999]; p = [];":                            "not a list",
		"z = [1 1];":                                      "p = [] for none",
		"ntf = zpk([1], [0], 0, 1)":                       "its gain",
		"ntf = zpk([1], [0])":                             "zpk(z, p, k, 1)",
		"a = zpk([1], [0], 1)\nb = zpk([1], [0.5], 1)":    "line 2: write one NTF",
		"ntf = tf([1 -2 1], [1 0.5], 1)":                  "of one length",
	} {
		if got, err := ReadNTF([]byte(content), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %+v, %v", content, got, err)
		}
	}
}

// In nested brackets the first row takes the variable's name and the second has none. The second must not be chosen
// as the taps merely because its empty label equals the empty column.
func TestAListIsNotChosenForLackingALabel(t *testing.T) {
	c, err := Read([]byte("ba = [[1, -2, 1], [1, -1.2, 0.45]]"), "")
	if err != nil || !slices.Equal(c.B, []float64{1, -2, 1}) || !slices.Equal(c.A, []float64{1, -1.2, 0.45}) {
		t.Errorf("got %+v, %v", c, err)
	}
	c, err = Read([]byte("h = ([1, -2, 1], [2, 1.2, 3, 4])"), "")
	if _, offersChoice := errors.AsType[*invalid.Choice](err); !offersChoice {
		t.Errorf("got %+v, %v", c, err)
	}
}

// FuzzScript checks that an NTF which is read has zeros or a numerator, and is finite.
func FuzzScript(f *testing.F) {
	f.Add("z = [1, 0.9+0.1i, 0.9-0.1i]; p = np.array([.5])\nntf = zpk(z, ...\np, 1, 1) % mine")
	f.Fuzz(func(t *testing.T, content string) {
		g, err := readScript(content)
		if err == nil && (len(g.Zeros)+len(g.Num) == 0 || strings.Contains(fmt.Sprint(*g), "Inf")) {
			t.Errorf("read %+v", g)
		}
	})
}
