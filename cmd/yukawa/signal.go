package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// An interruption is the cause of a context that a signal ended.
type interruption struct{ signal os.Signal }

func (i interruption) Error() string { return i.signal.String() }

// catchSignals returns a context that ends when the user stops the command, so that
// it can remove an unfinished file. If it is stuck, as on a pipe that nobody reads, the
// process ends soon anyway, and at once on a second signal.
func catchSignals() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if s != syscall.SIGHUP || !signal.Ignored(s) { // respect nohup
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := <-caught
		signal.Stop(caught)
		cancel(interruption{s})
		time.Sleep(2 * time.Second)
		endBySignal(ctx)
	}()
	return ctx
}

// A cancellableWriter is a writer that fails once its context has ended.
type cancellableWriter struct {
	ctx context.Context
	io.Writer
}

func (s cancellableWriter) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.Writer.Write(p)
}

// endBySignal ends the process by the signal that ended ctx, which is how a shell
// knows to stop a loop around the command. Where a process cannot signal itself, it exits.
func endBySignal(ctx context.Context) {
	cause, ok := errors.AsType[interruption](context.Cause(ctx))
	if self, err := os.FindProcess(os.Getpid()); ok && err == nil && self.Signal(cause.signal) == nil {
		time.Sleep(100 * time.Millisecond) // for it to arrive
	}
	os.Exit(1)
}
