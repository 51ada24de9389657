package charts

// These pens are indexes into package plot's table of line styles.
const (
	// dottedPen draws a dotted line, which suits a curve that is only there for reference.
	dottedPen = 3
	// firstPinPen is the first pen that tags its curves with a digit and not a letter, so that pin 1 is tagged "1".
	firstPinPen = 6
)

// PinPen returns the pen of a pinned design. The slots of the pins count from 0.
func PinPen(slot int) int { return firstPinPen + slot }

// freePen returns the pen after the highest that any subject has.
func (d Data) freePen() (pen int) {
	for _, s := range d.Subjects {
		pen = max(pen, s.Pen+1)
	}
	return pen
}

// referencePen returns the pen for a reference curve, such as a prediction. That is dottedPen, unless the subjects'
// pens reach so far.
func (d Data) referencePen() int { return max(d.freePen(), dottedPen) }
