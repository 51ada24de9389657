package jobs

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// eventLog records a word for each result that has been applied, in order.
type eventLog []string

// say returns a result that logs a word.
func (r *eventLog) say(word string) Result { return func() { *r = append(*r, word) } }

// job returns a job that takes a second, ignores being cancelled, and has a result that logs the word.
func (r *eventLog) job(word string) Job {
	return func(context.Context, func(Result)) (Result, error) {
		time.Sleep(time.Second)
		return r.say(word), nil
	}
}

func (r *eventLog) failed(err error) { r.say(err.Error())() }

// after delivers results as they arrive for the given time, and then checks the whole log.
func (r *eventLog) after(t *testing.T, s *Scheduler, wait time.Duration, want ...string) {
	t.Helper()
	for end := time.After(wait); end != nil; {
		select {
		case <-s.Ready():
			if _, err := s.Deliver(); err != nil {
				r.failed(err)
			}
		case <-end:
			end = nil
		}
	}
	if !slices.Equal(*r, want) {
		t.Errorf("got %q, want %q", *r, want)
	}
}

func TestStartRunsTheNewestAndFollowLetsTheRunningJobFinish(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r eventLog
		s := NewScheduler()
		q := s.NewQueue()
		for _, word := range []string{"running", "waiting", "newest"} {
			q.Start(r.job(word), r.failed)
			synctest.Wait()
		}
		r.after(t, s, time.Minute, "newest")
		for _, word := range []string{"running", "waiting", "newest"} {
			q.Follow(r.job(word), r.failed)
			synctest.Wait()
		}
		r.after(t, s, time.Minute, "newest", "running", "newest")
	})
}

func TestAResultOnItsWayIsDroppedWhenCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r eventLog
		s := NewScheduler()
		q := s.NewQueue()
		timer := s.NewTimer()
		q.Start(r.job("job"), r.failed)
		timer.Set(time.Second, r.say("timer"))
		s.NewQueue().Start(r.job("other"), r.failed)
		time.Sleep(time.Minute)
		q.Cancel()
		timer.Clear()
		r.after(t, s, time.Minute, "other")
	})
}

func TestAnErrorGoesToItsHandlerAndAPanicToDeliver(t *testing.T) {
	s := NewScheduler()
	var r eventLog
	s.NewQueue().Start(func(context.Context, func(Result)) (Result, error) { return nil, errors.New("bad") }, r.failed)
	s.Wait()
	s.NewQueue().Start(func(context.Context, func(Result)) (Result, error) { panic("planted") }, r.failed)
	s.Wait()
	_, err := s.Deliver()
	if !slices.Equal(r, eventLog{"bad"}) || err == nil || !strings.Contains(err.Error(), "planted") {
		t.Errorf("got %q and %v", r, err)
	}
}

// work returns foreground work that takes the given time, and has a result that logs the word.
func (r *eventLog) work(word string, takes time.Duration) func() (Result, error) {
	return func() (Result, error) {
		time.Sleep(takes)
		return r.say(word), nil
	}
}

func TestTheForegroundKeepsTheOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r eventLog
		f := NewForeground(r.failed)
		f.Run("", func() (Result, error) { return func() { f.Run("", r.work("chained", time.Second)) }, nil })
		f.Then(r.say("key"))
		f.Run("", func() (Result, error) { return nil, errors.New("bad") })
		f.Run("", r.work("quick", 0))
		r.after(t, f.Scheduler, time.Minute, "chained", "key", "bad", "quick")
	})
}

func TestWorkThatHangsCanBeAbandoned(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r eventLog
		f := NewForeground(r.failed)
		f.Run("reading", r.work("late", time.Hour))
		f.Then(r.say("key"))
		var seen []string
		for _, wait := range []time.Duration{slowAfter / 2, slowAfter, overdueAfter} {
			r.after(t, f.Scheduler, wait)
			seen = append(seen, fmt.Sprintf("%s:%v", f.SlowActivity(), f.Overdue()))
		}
		if !slices.Equal(seen, []string{":false", "reading:false", "reading:true"}) {
			t.Errorf("slow and overdue go through %q", seen)
		}
		f.Abandon()
		f.Run("", r.work("next", 0))
		r.after(t, f.Scheduler, time.Second, "next")
		r.after(t, f.Scheduler, 2*time.Hour, "next")
	})
}
