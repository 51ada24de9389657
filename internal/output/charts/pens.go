package charts

// The pins have the pens from firstPinPen to before afterPinPens, whose tags are digits.
const (
	firstPinPen  = 6
	afterPinPens = 10
)

// Pen returns the pen of the design at a place in a comparison. It is never that of a pin.
func Pen(place int) int {
	if place < firstPinPen {
		return place
	}
	return afterPinPens + place - firstPinPen
}

// PinPen returns the pen of the pin in a slot.
func PinPen(slot int) int { return firstPinPen + slot }
