package market

import "github.com/shopspring/decimal"

// Quantity is a whole number of contracts, or of units of an underlying.
type Quantity int64

// MaxQuantity bounds the size of a trade and of a position. It keeps quantities
// exact as float64, and their products with prices inside 128 bits.
const MaxQuantity Quantity = 1e15

// Decimal returns the quantity as a decimal.
func (q Quantity) Decimal() decimal.Decimal { return decimal.NewFromInt(int64(q)) }

// Price is an exact price, in billionths of the unit that it is quoted in.
type Price int64

const priceDecimals = 9

// PriceUnit is the price 1.
const PriceUnit Price = 1e9

// Float returns the price in its quoted unit.
func (p Price) Float() float64 { return float64(p) / float64(PriceUnit) }

// Decimal returns the price in its quoted unit, exactly.
func (p Price) Decimal() decimal.Decimal { return decimal.New(int64(p), -priceDecimals) }

func (p Price) String() string { return p.Decimal().String() }

// Money is an exact amount of Colombian pesos, in centavos.
type Money int64

const moneyDecimals = 2

// Peso is COP 1.
const Peso Money = 100

// Decimal returns the amount in pesos.
func (m Money) Decimal() decimal.Decimal { return decimal.New(int64(m), -moneyDecimals) }

// String writes the amount in pesos, with two decimals.
func (m Money) String() string { return m.Decimal().StringFixed(moneyDecimals) }

// PriceOf rounds a number to a price's nine decimals, and caps it at the largest price that a file can hold.
func PriceOf(d decimal.Decimal) Price {
	return Price(decimal.Min(d, Price(1e18-1).Decimal()).Round(priceDecimals).Shift(priceDecimals).IntPart())
}

// MoneyOf rounds pesos to the centavo, with a half going away from zero. The amount must be within the range of Money.
func MoneyOf(pesos decimal.Decimal) Money {
	return Money(pesos.Round(moneyDecimals).Shift(moneyDecimals).IntPart())
}
