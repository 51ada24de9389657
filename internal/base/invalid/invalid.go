// Package invalid marks the errors that a user can mend by changing the input.
package invalid

import (
	"errors"
	"fmt"
	"strings"
)

// Error is bad input. Key, if set, is the design-file key at fault, such as "filter.1.order".
type Error struct {
	Key     string
	Problem string
}

func (e *Error) Error() string {
	if e.Key == "" {
		return e.Problem
	}
	return e.Key + ": " + e.Problem
}

// Key returns an error about one key.
func Key(key, format string, args ...any) error {
	return &Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// Input returns an error about no key in particular.
func Input(format string, args ...any) error { return Key("", format, args...) }

// Under returns err as bad input whose key lies below prefix. Nil stays nil.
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

// Is reports whether err is bad input.
func Is(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}

// Range returns an error unless low ≤ value ≤ high.
func Range[T int | float64](key string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return Key(key, "%v is out of range; use %v to %v", value, low, high)
}

// WithoutKey returns the problem alone, for an error whose key the user never wrote. Nil stays nil.
func WithoutKey(err error) error {
	if e, ok := errors.AsType[*Error](err); ok {
		return &Error{Problem: e.Problem}
	}
	return err
}
