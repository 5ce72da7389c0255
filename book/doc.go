// Package book holds every account's positions in memory, exactly. It knows how a trade changes positions, and nothing
// about what they are worth or whether the trade is allowed: package riskcore decides that.
//
// [New] opens a book with a market's opening positions; riskcore.LoadMarket reads a market. Inside the book, accounts
// and contracts go by their row numbers in the market, which [Book.Account] and [Book.Contract] look up.
//
// Booking a [Trade] takes two steps, so that a caller can weigh its effect first. [Book.AppendEntries] turns the trade
// into an [Entry] for each side, and [Book.Apply] adds an entry to its account. [Entry.Reversed] undoes one exactly.
// [Book.Positions] returns what an account holds.
//
// A Book is not safe for concurrent use. [Book.OpenCopy] lets one other goroutine read all the positions as they stood
// at one moment, while the book goes on changing.
package book
