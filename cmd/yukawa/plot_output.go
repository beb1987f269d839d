package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/plots/figure"
)

// pictureFlags is what plot and plot structure share: the picture's file, and the user's points to draw in it.
type pictureFlags struct {
	output
	inputFlags
	dataPath string
}

// addPictureFlags adds -o and --format, for a picture.
func (p *pictureFlags) addPictureFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&p.path, "output", "o", "", "write to `FILE`, or to standard output if it is -")
	addChoice(cmd, &p.format, "format", "the format, if -o's extension does not give it", figure.Formats...)
}

// choosePictureFormat takes the format from -o's extension, unless --format gave it, and keeps -o off the user's data.
func (p *pictureFlags) choosePictureFormat() error {
	p.format = cmp.Or(p.format, strings.TrimPrefix(extension(p.path), "."))
	switch {
	case p.path == "":
		return errors.New("give the file to write, as in -o figure.png")
	case !slices.Contains(figure.Formats, p.format):
		return fmt.Errorf("cannot tell a format from the name %s; use .png, .svg or .pdf, or give --format", p.path)
	case overwrites(p.path, p.dataPath):
		return fmt.Errorf("%s is the data being read; write to another file", p.path)
	}
	return nil
}

// checkStreams keeps a binary picture off the terminal, and checks the flags that say how to read --data.
func (p *pictureFlags) checkStreams(cmd *cobra.Command) error {
	var files []string
	if cmd.Flags().Changed("data") {
		files = []string{p.dataPath}
	}
	return cmp.Or(p.checkTerminal(p.format != "svg"), p.checkInput(cmd, files...))
}

// writePicture writes a picture that was given so many points, with a warning if it hides some.
func (p *pictureFlags) writePicture(cmd *cobra.Command, picture figure.Figure, points int) error {
	if picture.Hidden > 0 {
		note(cmd, "warning: %d of the %d points of %s are empty, or outside the picture", picture.Hidden, points, p.dataPath)
	}
	return p.writeTo(cmd, func(w io.Writer) error { return picture.Write(w, p.format) })
}
