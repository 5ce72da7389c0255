package gateway

// Snapshot writes one now. A test must journal too little for another to fall due.
func (g *Gateway) Snapshot() error { return g.sequencer.Snapshot() }
