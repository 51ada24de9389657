package layout

import (
	"image"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/tui/internal/style"
)

// Frame is a screen that is being drawn. It joins lines as they are: a canvas would parse every cell of every frame.
type Frame struct {
	Window
	lines []string
}

// NewFrame returns an empty frame.
func NewFrame(w Window) *Frame { return &Frame{Window: w, lines: make([]string, w.Height)} }

// Put draws lines in an area. It replaces all that is to the right, so areas go in from left to right.
func (f *Frame) Put(area image.Rectangle, lines ...string) {
	for i, line := range lines[:min(len(lines), area.Dy())] {
		y := area.Min.Y + i
		if area.Min.X > 0 {
			line = style.Fit(f.lines[y], area.Min.X) + line
		}
		f.lines[y] = line
	}
}

// Draw is Put for lines that are made to fit the area, and only if it is not empty.
func (f *Frame) Draw(area image.Rectangle, lines func(image.Rectangle) []string) {
	if !area.Empty() {
		f.Put(area, lines(area)...)
	}
}

// PutBottom draws lines just above the footer, or on a tiny screen wherever they fit.
func (f *Frame) PutBottom(lines ...string) {
	end := f.Height
	if end > 2 {
		end--
	}
	lines = lines[max(len(lines)-end, 0):]
	copy(f.lines[end-len(lines):], lines)
}

// PutMiddle draws a block over the middle of the frame, and leaves what is around it.
func (f *Frame) PutMiddle(block string) {
	f.putOver(block, (f.Height-lipgloss.Height(block))/2)
}

// PutFromTop is PutMiddle for a block whose height changes, and whose top must not move with it.
func (f *Frame) PutFromTop(block string) {
	f.putOver(block, min(1+max(f.Height-fullHeight, 0)/3, f.Height-1-lipgloss.Height(block)))
}

func (f *Frame) putOver(block string, top int) {
	const widestMargin = 4 // scraps of an axis in so narrow a one would read as part of the block
	if spare := f.Width - lipgloss.Width(block); spare <= 2*widestMargin {
		block = lipgloss.PlaceHorizontal(f.Width, lipgloss.Center, block)
	}
	over := lipgloss.NewLayer(block).X(max((f.Width-lipgloss.Width(block))/2, 0)).Y(max(top, 0)).Z(1)
	both := lipgloss.NewCompositor(lipgloss.NewLayer(f.String()), over)
	drawn := lipgloss.NewCanvas(f.Width, f.Height).Compose(both).Render()
	clear(f.lines)
	copy(f.lines, strings.Split(drawn, "\n"))
}

// String returns the screen. No line is wider than the window.
func (f *Frame) String() string {
	for i, line := range f.lines {
		// A line is never wider than it has bytes.
		if len(line) > f.Width && ansi.StringWidth(line) > f.Width {
			f.lines[i] = ansi.Truncate(line, f.Width, "")
		}
	}
	return strings.Join(f.lines, "\n")
}

// Beside joins two columns of lines. The first is so wide.
func Beside(left []string, width int, right []string) []string {
	lines := make([]string, max(len(left), len(right)))
	copy(lines, left)
	for i := range lines {
		lines[i] = style.Fit(lines[i], width)
		if i < len(right) {
			lines[i] += right[i]
		}
	}
	return lines
}
