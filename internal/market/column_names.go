package market

// These are the names of the columns that several tables have, in the form that columnType describes.
//
//nolint:misspell // Spanish
const (
	accountNames       = "account | Account | Cuenta | cuenta"
	dateNames          = "date | Date | Fecha | fecha"
	deliveryUnitsNames = "delivery_units | Delivery units | Unidades de entrega | unidades de entrega"
	depositoryNames    = "depository | Depository | Depósito | depósito"
	dueNames           = "due | Due on | Fecha de pago | fecha de pago, fecha de cumplimiento"
	expiryNames        = "expiry | Expiry | Vencimiento | vencimiento, fecha de vencimiento"
	feeNames           = "fee | Fee | Tarifa | tarifa"
	groupNames         = "group | Group | Grupo | grupo"
	haltedNames        = "halted | Halted | Detenido | detenido"
	indexNames         = "index | Index | Índice | índice"
	kindNames          = "kind | Kind | Tipo | tipo, clase"
	maxQuantityNames   = "max_quantity | Largest quantity | Cantidad máxima | cantidad máxima"
	memberNames        = "member | Member | Miembro | miembro"
	multiplierNames    = "multiplier | Multiplier | Multiplicador | multiplicador"
	otcNames           = "otc | Over the counter | Mostrador (OTC) | extrabursátil"
	paymentAgentNames  = "payment_agent | Payment agent | Agente de pago | agente de pago, agente de pagos"
	priceNames         = "price | Price | Precio | precio"
	priceBandPctNames  = "price_band_pct | Price band % | Banda de precio % | banda de precio, banda de precios"
	quantityNames      = "quantity | Quantity | Cantidad | cantidad"
	securityNames      = "security | Security | Título | título, especie"
	segmentNames       = "segment | Segment | Segmento | segmento"
	settlementNames    = "settlement | Settlement | Liquidación | liquidación, tipo de liquidación"
	startNames         = "start | Start | Inicio | inicio, fecha de inicio"
	strikeNames        = "strike | Strike | Precio de ejercicio | precio de ejercicio, ejercicio"
	symbolNames        = "symbol | Symbol | Nemotécnico | símbolo, nemotécnico, nemo, contrato, instrumento"
	tickNames          = "tick | Tick | Tick | variación mínima"
	underlyingNames    = "underlying | Underlying | Subyacente | subyacente, activo subyacente"
	unitsNames         = "units | Units | Unidades | unidades"
)
