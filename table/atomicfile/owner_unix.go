//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives f the group and the owner of old, as far as the process may.
func keepOwner(f *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		_, _ = f.Chown(-1, int(stat.Gid)), f.Chown(int(stat.Uid), -1)
	}
}
