package newdesign

import (
	"slices"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/tui/internal/dialog"
)

// noDriver is the choice for a modulator whose levels reach the filter as they are.
const noDriver = "ideal levels"

// driverField asks what drives the filter.
func (a *answers) driverField() dialog.Field {
	field := dialog.Field{
		Label:   "driven by",
		Value:   noDriver,
		Help:    "as in an ADC or a textbook; ←→ choose a real pin, a timer or a bridge",
		Choices: []string{noDriver},
		Set:     a.setDriver,
	}
	for _, d := range study.Drivers() {
		field.Choices = append(field.Choices, d.Name)
	}
	if a.driver != nil {
		field.Value = a.driver.Name
		field.Help = a.driver.Summary
	}
	return field
}

// setDriver chooses a driver by its name, and gives it its usual clock and filter unless the user has given those.
func (a *answers) setDriver(name string) error {
	a.driver = nil
	usualClockHz := defaultClockHz
	usualFilter := kindRC
	all := study.Drivers()
	if i := slices.IndexFunc(all, func(d study.Driver) bool { return d.Name == name }); i >= 0 {
		a.bandHz = a.band()
		a.osr = 0 // The OSR follows from the pulse that is chosen.
		a.driver = &all[i]
		usualClockHz = a.driver.UsualClockHz
		a.filterIsChosen = a.filterIsChosen && a.filterKind != kindDecimator
		if a.driver.Output.Bridge {
			usualFilter = kindLC
		}
	}
	if !a.clockIsTyped {
		a.clockHz = usualClockHz
	}
	if !a.filterIsChosen {
		a.filterKind = usualFilter
	}
	return nil
}

func (a *answers) clockField() dialog.Field {
	help := "type the modulator's clock, such as 12.288M or 64*48k"
	if a.driver != nil {
		help = "type the clock that makes the edges, such as 48M; the pulse and N follow"
	}
	return noting(quantityField(&a.clockHz, "clock", "Hz", help), &a.clockIsTyped)
}

// maxFrameField limits the rate of the frames, at which PWM switches and the loop must be computed.
func (a *answers) maxFrameField() dialog.Field {
	field := quantityField(&a.maxFrameHz, "fs at most", "Hz",
		"how fast PWM may switch, and the loop be computed, such as 20k for a motor")
	if a.maxFrameHz == 0 {
		field.Value = dialog.Auto + " " + si.Hz(a.drive().FrameLimitHz())
	}
	setNumber := field.Set
	field.Set = func(typed string) error {
		if !strings.HasPrefix(strings.ToLower(typed), dialog.Auto) {
			return setNumber(typed)
		}
		a.maxFrameHz = 0
		return nil
	}
	return field
}
