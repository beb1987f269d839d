// Package csource writes a flat table as a C source file.
package csource

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"slices"
)

var identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// CheckName returns an error unless name is a C identifier, which can name the array.
func CheckName(name string) error {
	if !identifier.MatchString(name) {
		return fmt.Errorf("%q is not a C identifier; use letters, digits and underscores", name)
	}
	return nil
}

// The table is one string literal. GCC compiles that in seconds, and takes many minutes
// over a list of as many numbers.
const (
	prologue = `/* A flat yukawa table, written by "yukawa export". Compile it as C or C++, declare
 * the two names below where you need them, and open it with
 *
 *     yukawa_open_memory(%[1]s, %[1]s_size, &table);
 */
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
extern const unsigned char %[1]s[];
extern const size_t %[1]s_size;
#ifdef __cplusplus
}
#endif

#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Woverlength-strings"
__attribute__((aligned(128)))
#elif defined(_MSC_VER)
__declspec(align(128))
#endif
const unsigned char %[1]s[] =
`
	epilogue = `;
const size_t %[1]s_size = sizeof %[1]s - 1;
`
	bytesPerLine = 64
)

// Write defines the array name, which holds flat, and name_size.
func Write(w io.Writer, name string, flat []byte) error {
	out := bufio.NewWriter(w) // it keeps the first failure for Flush
	_, _ = fmt.Fprintf(out, prologue, name)
	for chunk := range slices.Chunk(flat, bytesPerLine) {
		line := append(out.AvailableBuffer(), '"')
		for _, c := range chunk {
			if ' ' <= c && c <= '~' && c != '"' && c != '\\' && c != '?' { // ? may begin a trigraph
				line = append(line, c)
			} else {
				line = append(line, '\\', '0'+c>>6, '0'+c>>3&7, '0'+c&7)
			}
		}
		_, _ = out.Write(append(line, '"', '\n'))
	}
	_, _ = fmt.Fprintf(out, epilogue, name)
	return out.Flush()
}
