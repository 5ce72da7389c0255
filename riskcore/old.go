package riskcore

// ReportOf is the former name of TransferReport.
func (v View) ReportOf(request TransferRequest) (Report, error) {
	r, _, err := v.TransferReport(request)
	return r, err
}

// Held is the second result of TransferReport.
func (v View) Held(request TransferRequest) (Quantity, error) {
	_, held, err := v.TransferReport(request)
	return held, err
}
