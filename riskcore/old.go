package riskcore

// Deprecated: use TransferRequest.
type Passing = TransferRequest

// Deprecated: use NoLock.
var Alone = NoLock
