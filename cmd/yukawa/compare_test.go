package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestDocsShowTheOutputOfCompare(t *testing.T) {
	page, err := os.ReadFile("../../docs/compare.md")
	shown := regexp.MustCompile("(?s)\\$ yukawa compare (\\S+)\n…\n(.*?)```").FindStringSubmatch(string(page))
	if shown == nil {
		t.Fatal("docs/compare.md does not show compare", err)
	}
	var out strings.Builder
	root := newRoot()
	root.SetOut(&out)
	root.SetArgs([]string{"compare", "../../" + shown[1]})
	if err := root.ExecuteContext(t.Context()); err != nil || !strings.HasSuffix(out.String(), shown[2]) {
		t.Errorf("the output is now\n%s%v", &out, err)
	}
}
