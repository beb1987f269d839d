package main

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/yukawa-eos/yukawa/interp"
)

// A progressBar shows the work on each grid, if out is a terminal.
// Failing to draw it is no reason to stop the work, so it ignores errors.
type progressBar struct {
	out      *os.File
	terminal bool
	grid     interp.Grid
	bar      *progressbar.ProgressBar
}

func newProgressBar(out *os.File) *progressBar {
	return &progressBar{out: out, terminal: term.IsTerminal(int(out.Fd()))}
}

func (p *progressBar) update(grid interp.Grid, done, total int) {
	if !p.terminal {
		return
	}
	if grid != p.grid {
		p.clear()
		kappas, gammas := grid.Size()
		p.grid, p.bar = grid, progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.out),
			progressbar.OptionSetDescription(fmt.Sprintf("%d × %d nodes", kappas, gammas)),
			progressbar.OptionSetWidth(15),
			progressbar.OptionThrottle(50*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(done)
}

func (p *progressBar) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
