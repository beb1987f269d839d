//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestTheOwnerSurvives(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	mustWrite(t, path, text("old"))
	if err := os.Chown(path, 1234, 5678); err != nil {
		t.Skip("this process may not give a file away")
	}
	mustWrite(t, path, text("new"))
	var stat syscall.Stat_t
	if err := syscall.Stat(path, &stat); err != nil || stat.Uid != 1234 || stat.Gid != 5678 {
		t.Errorf("the owner is %d:%d, %v", stat.Uid, stat.Gid, err)
	}
}
