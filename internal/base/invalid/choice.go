package invalid

import (
	"fmt"

	"ntflab/internal/base/text"
)

// Choice is the error for a file that can be read in more than one way.
type Choice struct {
	// Key is the stage's key that settles it, such as "column".
	Key     string
	Problem string
	// Values are what the key may be, and Labels describe each.
	Values, Labels []string
}

// Add offers one more value.
func (c *Choice) Add(value, label string) {
	c.Values = append(c.Values, value)
	c.Labels = append(c.Labels, label)
}

func (c *Choice) Error() string {
	const mostListed = 24
	var listed []string
	for i, value := range c.Values[:min(len(c.Values), mostListed)] {
		if c.Labels[i] == value {
			listed = append(listed, text.Quote(value))
		} else {
			listed = append(listed, fmt.Sprintf("%s (%s)", value, c.Labels[i]))
		}
	}
	if more := len(c.Values) - mostListed; more > 0 {
		listed = append(listed, fmt.Sprintf("one of %d more", more))
	}
	return fmt.Sprintf("%s; set %s to %s", c.Problem, c.Key, text.List(listed, "or"))
}
