package frame

import "io"

// Of returns the rows of some columns of one length.
func Of(s Schema, columns ...[]float64) Reader { return &whole{s, columns} }

type whole struct {
	schema  Schema
	columns [][]float64 // until they are read
}

func (w *whole) Schema() Schema { return w.schema }

func (w *whole) Next() (b Batch, _ error) {
	if w.columns == nil || len(w.columns[0]) == 0 {
		return b, io.EOF
	}
	for _, c := range w.columns {
		b.Arrays = append(b.Arrays, Floats(c))
	}
	w.columns = nil
	return b, nil
}

// Product returns a row for each combination of some columns' values, the last varying fastest.
func Product(s Schema, lists ...[]float64) Reader {
	p := &product{schema: s, lists: lists, rows: 1}
	for _, list := range lists {
		p.rows *= int64(len(list))
	}
	return p
}

type product struct {
	schema     Schema
	lists      [][]float64
	done, rows int64
}

func (p *product) Schema() Schema { return p.schema }

func (p *product) Next() (b Batch, _ error) {
	n, period := min(p.rows-p.done, int64(BatchRows(len(p.lists)))), p.rows
	if n == 0 {
		return b, io.EOF
	}
	for _, list := range p.lists {
		period /= int64(len(list))
		values := make([]float64, n)
		for i := range n {
			values[i] = list[(p.done+i)/period%int64(len(list))]
		}
		b.Arrays = append(b.Arrays, Floats(values))
	}
	p.done += n
	return b, nil
}
