package riskcore

import "errors"

// Follow applies a change that another core has made, as Restore does, and keeps every figure up to date.
// Others may use the core meanwhile, between its turns, but must not change it.
func (c *Core) Follow(change Change, turn Turn) (err error) {
	switch change := change.(type) {
	case Record:
		turn(func() { err = c.restore(&change, c.rebookValued) })
	case Amendment:
		var r *Revision
		if r, err = c.Revise(&change.Patch, turn); err == nil {
			r.releases = nil // the other core has weighed them
			turn(func() { err = r.Commit() })
		}
	case Snapshot:
		var next *Core
		if next, err = Resume(change, nil); err == nil {
			turn(func() { c.Replace(next) })
		}
	default:
		err = errors.New("only a Record, an Amendment or a Snapshot can be followed")
	}
	return err
}
