package dialog

import "ntflab/tui/internal/style"

// Notice is a message that stands until the next key.
type Notice struct {
	Text     string
	Bad      bool
	cautions bool
	// Describe words an error.
	Describe func(error) string
}

// Say shows a message.
func (n *Notice) Say(text string) {
	n.Text = text
	n.Bad = false
	n.cautions = false
}

// Caution shows news of something that was done, but not as well as it might be.
func (n *Notice) Caution(text string) {
	n.Say(text)
	n.cautions = true
}

// Warn shows bad news.
func (n *Notice) Warn(text string) {
	n.Text = text
	n.Bad = true
}

// Complain shows an error, if there is one.
func (n *Notice) Complain(err error) {
	if err != nil {
		n.Warn(n.Describe(err))
	}
}

// Clear takes the message away.
func (n *Notice) Clear() { n.Say("") }

// Lines returns the message, wrapped to a width.
func (n *Notice) Lines(theme *style.Theme, width int) []string {
	switch {
	case n.Text == "":
		return nil
	case n.Bad:
		return theme.Wrap(style.Alert, "✗ "+n.Text, width)
	case n.cautions:
		return theme.Wrap(style.Caution, "! "+n.Text, width)
	}
	return theme.Wrap(style.Normal, n.Text, width)
}
