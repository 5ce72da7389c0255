package lexicon

//nolint:misspell // Spanish
var tableSpellings = parse(`
	settings: configuración, ajustes, parámetros; groups: grupos; offsets: compensaciones; contracts: contratos; prices: precios
	members: miembros; accounts: cuentas; positions: posiciones; delivery: entrega, entregas; gole; venues: sistemas, sistemas de negociación
	products: productos; securities: títulos, valores; collateral: garantías; closures: festivos, días no hábiles; fixings: fijaciones
	events: eventos; payments: pagos; deliverables: entregables; notices: notificaciones; pairs: parejas; confirmations: confirmaciones
	segments: segmentos; stress: estrés; tariff: tarifas; charges: cargos; fee_bases: bases de tarifas; trades: operaciones`)

// columnsByKind has the columns and the settings. A percentage's Spanish name may also have a % before or after it.
//
//nolint:misspell // Spanish
var columnsByKind = map[Kind]string{
	Text: `
		name: nombre, parámetro; group: grupo; group_a: grupo a; group_b: grupo b; underlying: subyacente, activo subyacente
		family: familia; bucket: tramo; symbol: símbolo, nemotécnico, nemo, contrato, instrumento; index: índice; product: producto
		time_zone: zona horaria; closes_time_zone: zona horaria de cierre; member: miembro; clearing_member: miembro liquidador, liquidador
		payment_agent: agente de pago, agente de pagos; account: cuenta; venue: sistema, sistema de negociación; security: título, especie
		reason: motivo, razón; payment: pago; depository: depósito; pair: pareja; seller: vendedor, cuenta vendedora; buyer: comprador, cuenta compradora
		seller_payer: pagador del vendedor; buyer_payer: pagador del comprador; party: parte; asset: activo; fee: tarifa; entry: registro
		basis: base; subject: sujeto; id: identificador, operación; ref: referencia; decimal_mark: separador decimal; date_order: orden de fecha, orden de fechas
		tenors: plazos; applies_to: aplica a; weights: ponderaciones; updated: actualizado
		security_id: isin, código isin; fix_version: versión fix`,
	Word: `
		segment: segmento; reference: referencia; bucket_by: tramo por; kind: tipo, clase; settlement: liquidación, tipo de liquidación; status: estado
		lri_mode: modo lri; lmc_mode: modo lmc; lole_mode: modo lole; level: nivel; charge: concepto; per: por; action: acción`,
	Words: `kinds: tipos, clases; segments: segmentos; anchor: ancla`,
	YesNo: `
		equity: renta variable; trm; suspended: suspendido; otc: extrabursátil; sovereign: soberano; equity_only: solo renta variable
		halted: detenido; rolls_back: retrocede; late: tardío; exact_normal: normal exacta; ignore_hours: ignorar horarios; require_prices: exigir precios`,
	Number: `
		scenarios: escenarios; spread_factor: factor de spread, factor de cobertura; spread_minimum: spread mínimo, mínimo de spread, mínimo por spread
		decimals: decimales; up_to: hasta; priority: prioridad; leg: pata; delta_a; delta_b; max_term_days: plazo máximo, plazo máximo en días
		window_days: días de ventana, ventana, ventana en días; quarterly: trimestrales; serial: mensuales; strikes: número de strikes
		last_trading_offset: desfase de negociación; expiry_offset: desfase de vencimiento; start_offset: desfase de inicio
		conversion_factor: factor de conversión; tick: variación mínima; notice_minutes: minutos de notificación; fund_months: meses del fondo; capital_months: meses de capital`,
	Size: `
		multiplier: multiplicador; delivery_units: unidades de entrega; max_quantity: cantidad máxima; capital: patrimonio, patrimonio técnico
		individual_margin: garantía individual; extra_lri: garantía extraordinaria lri, lri extra; extra_lmc: garantía extraordinaria lmc, lmc extra
		standby_ordered: standby ordenada, standby ordenadas, standby ordenado; standby_issued: standby emitida, standby emitidas, standby emitido
		collateral: garantía, garantías, colateral; quantity: cantidad; average_daily_volume: volumen promedio diario, volumen diario promedio, volumen medio diario
		units: unidades; daily_traded_value: valor negociado diario; factor; position_factor: factor de posición; amount: monto, importe
		paid: pagado; paid_late: pagado tarde; cash: efectivo; received: recibido; sent: enviado; minimum_fund: fondo mínimo
		general_contribution: aporte general; individual_contribution: aporte individual; general_capital: patrimonio general
		individual_capital: patrimonio individual; risk: riesgo; from: desde; rate: tasa; value: valor; minimum_wage: salario mínimo
		failure_wages: salarios por incumplimiento; fund_rounding: redondeo del fondo; sovereign_minimum: mínimo soberano; capital_multiple: múltiplo de capital`,
	Price: `
		close: cierre, precio de cierre; last: último, último precio; dividends: dividendos; price: precio; strike: precio de ejercicio, ejercicio
		strike_step: paso de strike; failed_price: precio de incumplimiento`,
	Percent: `
		fluctuation_pct: fluctuación; call_fluctuation_pct: fluctuación de llamado, fluctuación extraordinaria; volatility_shift_pct: variación de volatilidad
		spread_credit_pct: crédito de spread; stress_pct: estrés; stress_volatility_down_pct: estrés de volatilidad baja
		stress_volatility_up_pct: estrés de volatilidad alza; credit_pct: crédito; price_band_pct: banda de precio, banda de precios
		volatility_pct: volatilidad; lole_pct: lole; haircut_pct: recorte, descuento; coupon_pct: cupón; rate_pct: tasa; margin_pct: margen
		interest_rate_pct: tasa de interés; lri_capital_pct: patrimonio lri, capital lri; lmc_capital_pct: patrimonio lmc, capital lmc
		warning_pct: advertencia; critical_pct: crítico; failure_buyer_pct: incumplimiento comprador; failure_house_pct: incumplimiento cámara
		fund_surcharge_pct: recargo del fondo; capital_tolerance_pct: tolerancia de capital`,
	Date: `
		expiry: vencimiento, fecha de vencimiento; last_trading_day: último día de negociación; start: inicio, fecha de inicio; end: fin, fecha de fin
		short_since: en defecto desde; trade_date: fecha de operación, fecha de negociación; maturity: vencimiento, fecha de vencimiento
		date: fecha; due: fecha de pago, fecha de cumplimiento; month: mes; business_date: fecha, fecha de negocio, fecha hábil, fecha de operación`,
	Clock: `
		opens: apertura, hora de apertura; closes: cierre, hora de cierre; management_opens: apertura de gestión; management_closes: cierre de gestión
		payment_deadline: hora límite de pago; notices_open: apertura de notificaciones
		full_delivery_deadline: hora límite de entrega total; delivery_deadline: hora límite de entrega`,
}

var kinds, columnSpellings = func() (map[string]Kind, map[string][]string) {
	kinds, spellings := map[string]Kind{}, map[string][]string{}
	for kind, entries := range columnsByKind {
		for name, others := range parse(entries) {
			kinds[name], spellings[name] = kind, others
		}
	}
	return kinds, spellings
}()
