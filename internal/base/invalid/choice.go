package invalid

import (
	"fmt"

	"ntflab/internal/base/text"
)

// maxListed is how many values the message spells out, so that a file with hundreds of columns gives a readable error.
const maxListed = 24

// Choice is the error for a file that can be read in more than one way. It lists the ways, so that the user can pick.
type Choice struct {
	// Key is the design-file key that selects one of the ways, such as "column".
	Key string
	// Problem says why the file is ambiguous.
	Problem string
	// Values are the settings that the key accepts, and Labels[i] describes Values[i].
	Values, Labels []string
}

// Add appends a value that the key accepts, with its description.
func (c *Choice) Add(value, label string) {
	c.Values = append(c.Values, value)
	c.Labels = append(c.Labels, label)
}

func (c *Choice) Error() string {
	var listed []string
	for i, value := range c.Values[:min(len(c.Values), maxListed)] {
		if c.Labels[i] == value {
			listed = append(listed, text.Quote(value))
		} else {
			listed = append(listed, fmt.Sprintf("%s (%s)", value, c.Labels[i]))
		}
	}
	if more := len(c.Values) - maxListed; more > 0 {
		listed = append(listed, fmt.Sprintf("one of %d more", more))
	}
	return fmt.Sprintf("%s; set %s to %s", c.Problem, c.Key, text.List(listed, "or"))
}
