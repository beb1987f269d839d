package atomicfile

import (
	"cmp"
	"os"
)

// syncEvery is how many bytes a syncer writes between syncs.
const syncEvery = 1 << 24

// A syncer sends a long file to the disk while it is still being written, so that little is
// left to wait for at the end.
type syncer struct {
	file     *os.File
	unsynced int
	running  chan error // nil if no sync is running
	err      error      // the system reports a failed sync only once
}

func (s *syncer) Write(p []byte) (int, error) {
	if s.unsynced += len(p); s.unsynced >= syncEvery && (s.running == nil || len(s.running) > 0) {
		if err := s.wait(); err != nil {
			return 0, err
		}
		s.unsynced, s.running = 0, make(chan error, 1)
		go func(done chan<- error) { done <- s.file.Sync() }(s.running)
	}
	return s.file.Write(p)
}

// wait returns the first error of any sync, once all have ended.
func (s *syncer) wait() error {
	if s.running != nil {
		s.err, s.running = cmp.Or(s.err, <-s.running), nil
	}
	return s.err
}
