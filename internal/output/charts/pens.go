package charts

// firstPinPen is the first of those whose tags are digits.
const firstPinPen = 6

// PinPen returns the pen of the pin in a slot.
func PinPen(slot int) int { return firstPinPen + slot }
