package textin

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// patterns remembers the comments that have been checked, since a program may write one after every row, and a check is slow.
// Its keys are the comments less their words with digits, and its values are those words. A word that
// has varied between harmless comments is a counter or a measurement, and no scale factor, so it is left empty.
type patterns map[string][]string

// add records a comment, and reports whether it is new: whether it differs from earlier ones in more than the words that vary.
func (p patterns) add(comment string) (isNew bool) {
	const maxPatterns = 1 << 12
	key, words, start, hasDigit := make([]byte, 0, 128), make([]string, 0, 16), 0, false
	for i := 0; i <= len(comment); i++ {
		if i < len(comment) && (isDigit(comment[i]) || comment[i]|0x20 >= 'a' && comment[i]|0x20 <= 'z') {
			hasDigit = hasDigit || isDigit(comment[i])
			continue
		}
		if hasDigit {
			key, words = append(key, 0), append(words, comment[start:i]) // no line has a zero byte
			start = i
		}
		key, start, hasDigit = append(key, comment[start:min(i+1, len(comment))]...), i+1, false
	}
	known, isKnown := p[string(key)]
	if !isKnown {
		if len(p) == maxPatterns || len(comment) > maxPatterns { // which bounds the memory
			clear(p)
		}
		var kept []string
		for _, word := range words {
			kept = append(kept, strings.Clone(word))
		}
		p[string(key)] = kept
	}
	for i, word := range known {
		if word != "" && word != words[i] {
			known[i], isNew = "", true
		}
	}
	return isNew || !isKnown
}

// needsCheck reports whether a comment among the rows is new, and worth the time of a check. Once a great many have
// proved harmless, they are prose, and only one that names every input is checked.
func (r *reader) needsCheck(known patterns, comment string) bool {
	const mostChecked = 1000
	if r.checkedComments >= mostChecked {
		lower := strings.ToLower(comment)
		if slices.ContainsFunc(r.numeric, func(k int) bool {
			afterName := strings.TrimLeftFunc(r.names[k], unicode.IsLetter)
			return !strings.Contains(lower, strings.ToLower(strings.TrimSuffix(r.names[k], afterName)))
		}) {
			r.warnOnce("comments", fmt.Sprintf("has over %d different comments among its rows; of the rest, only those that name every input are searched for a change of units", mostChecked))
			return false
		}
	}
	isNew := known.add(comment)
	if isNew {
		r.checkedComments++
	}
	return isNew
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// withoutUUIDs puts a word in place of each UUID, whose parts would pass for scale factors such as 61e7, and make each comment new.
func withoutUUIDs(comment string) string {
	const length = len("c61e7c23-e1ec-e0fc-b95b-74a09730da38")
	for i := 0; i+length <= len(comment); i++ {
		if id := comment[i : i+length]; id[8] == '-' && id[13] == '-' && id[18] == '-' && id[23] == '-' && strings.Trim(id, "-0123456789abcdefABCDEF") == "" {
			comment = comment[:i] + "uuid" + comment[i+length:]
		}
	}
	return comment
}
