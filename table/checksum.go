package table

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// checksum covers the content and not its encoding, so a table survives being
// rewritten by another Arrow library.
func checksum(metadata map[string]string, columns []column) string {
	hash := sha256.New()
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		if strings.HasPrefix(key, keyPrefix) && key != keyChecksum {
			hash.Write([]byte(key + "\n" + metadata[key] + "\n"))
		}
	}
	buffer := make([]byte, 0, 1<<15)
	for _, c := range columns {
		hash.Write([]byte(c.name + "\n"))
		for part := range slices.Chunk(c.values, cap(buffer)/8) {
			buffer = buffer[:0]
			for _, v := range part {
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(v))
			}
			hash.Write(buffer)
		}
	}
	return fmt.Sprintf("sha256:%x", hash.Sum(nil))
}
