// Package csource writes a flat table as a C source file.
package csource

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
)

var identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// CheckName returns an error unless name can be that of the array.
func CheckName(name string) error {
	if !identifier.MatchString(name) {
		return fmt.Errorf("%q is not a C identifier; use letters, digits and underscores", name)
	}
	return nil
}

// Words compile several times faster than bytes. String literals would be faster
// still, but C99 and some compilers limit their length.
const (
	prologue = `/* A flat yukawa table, written by "yukawa export". Compile it as C or C++, declare
 * the two names below where you need them, and open it with
 *
 *     yukawa_open_memory(%[1]s, %[1]s_size, &table);
 */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
extern const uint64_t %[1]s[];
extern const size_t %[1]s_size;
#ifdef __cplusplus
}
#endif

#if defined(__GNUC__)
__attribute__((aligned(128)))
#elif defined(_MSC_VER)
__declspec(align(128))
#endif
const uint64_t %[1]s[] = {
`
	epilogue = `};
const size_t %[1]s_size = sizeof %[1]s;
`
	wordsPerLine = 6
)

// Write defines the array name, which holds flat, and name_size. The length of
// flat must be a multiple of eight.
func Write(w io.Writer, name string, flat []byte) error {
	out := bufio.NewWriter(w) // it keeps the first failure for Flush
	_, _ = fmt.Fprintf(out, prologue, name)
	for words := range slices.Chunk(flat, 8*wordsPerLine) {
		line := out.AvailableBuffer()
		for word := range slices.Chunk(words, 8) {
			line = append(strconv.AppendUint(append(line, "0x"...), binary.LittleEndian.Uint64(word), 16), ',')
		}
		_, _ = out.Write(append(line, '\n'))
	}
	_, _ = fmt.Fprintf(out, epilogue, name)
	return out.Flush()
}
