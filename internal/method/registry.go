package method

import (
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
)

// registered holds every method, in the order of registration. It changes only while packages are initialised.
var registered []Method

// Register appends methods to the registry. Call it only from an init function.
func Register(methods ...Method) { registered = append(registered, methods...) }

// All returns every method.
func All() []Method { return slices.Clone(registered) }

// Names returns the names of the methods for which has is true, or of all the methods if has is nil.
func Names(has func(Method) bool) []string {
	var names []string
	for _, m := range registered {
		if has == nil || has(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

// AllNames returns the name of every method.
func AllNames() []string { return Names(nil) }

// Using returns the names of the methods that use a key.
func Using(key string) []string { return Names(func(m Method) bool { return m.Uses(key) }) }

// Lookup returns the method of that name, in any letter case.
func Lookup(name string) (Method, error) {
	at := slices.IndexFunc(registered, func(m Method) bool { return m.Name == name })
	if at >= 0 {
		return registered[at], nil
	}
	name, err := text.Choose(name, AllNames())
	if err != nil {
		return Method{}, invalid.Under("ntf.method", err)
	}
	return Lookup(name)
}

// Of returns the method of s. For an unknown name it returns the zero Method, which has no capabilities.
func Of(s model.Spec) Method {
	m, _ := Lookup(s.Method)
	return m
}

// Placements returns every value of [ZeroPlacement] that some method knows.
func Placements() (all []string) {
	for _, m := range registered {
		for _, placement := range m.Placements {
			if !slices.Contains(all, placement) {
				all = append(all, placement)
			}
		}
	}
	return all
}
