package dialog

import "ntflab/tui/internal/style"

// Notice is a message that stays on the screen until the next key.
type Notice struct {
	Text string
	// IsError and isCaution choose the message's style. IsError takes precedence.
	IsError   bool
	isCaution bool
	// Describe turns an error into the text that ShowError shows.
	Describe func(error) string
}

// Say shows a message.
func (n *Notice) Say(text string) {
	n.Text = text
	n.IsError = false
	n.isCaution = false
}

// Caution shows a message about something that succeeded, but with a drawback.
func (n *Notice) Caution(text string) {
	n.Say(text)
	n.isCaution = true
}

// Alert shows a message in the style of an error.
func (n *Notice) Alert(text string) {
	n.Text = text
	n.IsError = true
}

// ShowError shows an error. It does nothing if err is nil.
func (n *Notice) ShowError(err error) {
	if err != nil {
		n.Alert(n.Describe(err))
	}
}

// Clear takes the message away.
func (n *Notice) Clear() { n.Say("") }

// Lines returns the message, wrapped to a width.
func (n *Notice) Lines(theme *style.Theme, width int) []string {
	switch {
	case n.Text == "":
		return nil
	case n.IsError:
		return theme.Wrap(style.Alert, "✗ "+n.Text, width)
	case n.isCaution:
		return theme.Wrap(style.Caution, "! "+n.Text, width)
	}
	return theme.Wrap(style.Normal, n.Text, width)
}
