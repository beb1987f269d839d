package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// create returns a new file that has no name until giveName, so that it vanishes with
// a process that is killed.
func create(name string) (_ *os.File, giveName func() error, _ error) {
	dir, _ := filepath.Split(name)
	f, err := os.OpenFile(dir+".", os.O_WRONLY|unix.O_TMPFILE, 0o666)
	if err != nil {
		return createNamed(name)
	}
	descriptor := fmt.Sprint("/proc/self/fd/", f.Fd())
	if _, err := os.Stat(descriptor); err != nil { // there is no /proc to link from
		_ = f.Close() // nothing is in it
		return createNamed(name)
	}
	return f, func() error {
		return os.NewSyscallError("linkat", unix.Linkat(unix.AT_FDCWD, descriptor, unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW))
	}, nil
}
