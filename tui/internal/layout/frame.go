package layout

import (
	"image"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/tui/internal/style"
)

// Frame is a screen that is being drawn. It joins styled lines as strings, because a Lip Gloss canvas would parse every
// cell of every frame. Only dialogs that cover other text need a canvas.
type Frame struct {
	Window
	lines []string
}

// NewFrame returns an empty frame.
func NewFrame(w Window) *Frame { return &Frame{Window: w, lines: make([]string, w.Height)} }

// Put draws lines in an area. It erases everything to the right of the area, so areas must be drawn from left to right.
func (f *Frame) Put(area image.Rectangle, lines ...string) {
	for i, line := range lines[:min(len(lines), area.Dy())] {
		y := area.Min.Y + i
		if area.Min.X > 0 {
			line = style.Fit(f.lines[y], area.Min.X) + line
		}
		f.lines[y] = line
	}
}

// Draw calls lines to get the text for an area, and puts it there. It skips an empty area.
func (f *Frame) Draw(area image.Rectangle, lines func(image.Rectangle) []string) {
	if !area.Empty() {
		f.Put(area, lines(area)...)
	}
}

// PutBottom draws lines just above the footer. In a window of one or two rows they cover the footer's row too.
func (f *Frame) PutBottom(lines ...string) {
	end := f.Height
	if end > 2 {
		end--
	}
	lines = lines[max(len(lines)-end, 0):]
	copy(f.lines[end-len(lines):], lines)
}

// PutCentered draws a block over the middle of the frame. The text around the block stays visible.
func (f *Frame) PutCentered(block string) {
	f.putOver(block, (f.Height-lipgloss.Height(block))/2)
}

// PutFromTop is like PutCentered, for a block whose height changes. The block's top stays in place: under the header,
// and lower by a third of any rows beyond the standard height. It moves up only if the block would reach the footer.
func (f *Frame) PutFromTop(block string) {
	f.putOver(block, min(1+max(f.Height-StandardHeight, 0)/3, f.Height-1-lipgloss.Height(block)))
}

// putOver draws a block over the frame, centered from left to right, with its first line in the row top.
func (f *Frame) putOver(block string, top int) {
	// Margins of up to this many cells are blanked, because scraps of an axis there would read as part of the block.
	const maxBlankedMargin = 4
	if spare := f.Width - lipgloss.Width(block); spare <= 2*maxBlankedMargin {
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
		// A line has at least as many bytes as cells, so the cheap test rules out short lines.
		if len(line) > f.Width && ansi.StringWidth(line) > f.Width {
			f.lines[i] = ansi.Truncate(line, f.Width, "")
		}
	}
	return strings.Join(f.lines, "\n")
}

// Beside joins two columns of lines. The left column is padded or cut to the given width.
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
