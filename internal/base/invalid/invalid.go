// Package invalid marks the errors that a user can fix by changing the input, as opposed to failures of the program or
// the system.
package invalid

import (
	"errors"
	"fmt"
	"strings"
)

// Error reports bad input.
type Error struct {
	// Key is the dotted path of the design-file key at fault, such as "filter.1.order". It may be empty.
	Key string
	// Problem says what is wrong, and what would be accepted.
	Problem string
}

func (e *Error) Error() string {
	if e.Key == "" {
		return e.Problem
	}
	return e.Key + ": " + e.Problem
}

// Key returns an [*Error] about one design-file key. It formats the problem as [fmt.Sprintf] does.
func Key(key, format string, args ...any) error {
	return &Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// Input returns an [*Error] that concerns no particular key.
func Input(format string, args ...any) error { return Key("", format, args...) }

// Under returns err as an [*Error] with prefix put before its key: "order" under "filter.1" is "filter.1.order". An
// error with no key gets the prefix as its key. Under returns nil if err is nil.
func Under(prefix string, err error) error {
	if err == nil {
		return nil
	}
	e, ok := errors.AsType[*Error](err)
	if !ok {
		e = &Error{Problem: err.Error()}
	}
	return &Error{Key: strings.Trim(prefix+"."+e.Key, "."), Problem: e.Problem}
}

// Is reports whether err is, or wraps, an [*Error].
func Is(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}

// Range returns an error about the key unless low ≤ value ≤ high. NaN is out of every range.
func Range[T int | float64](key string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return Key(key, "%v is out of range; use %v to %v", value, low, high)
}

// WithoutKey removes the key from an [*Error], for a value that the user did not give by that key. It returns any other
// error, and nil, unchanged.
func WithoutKey(err error) error {
	if e, ok := errors.AsType[*Error](err); ok {
		return &Error{Problem: e.Problem}
	}
	return err
}
