// Package persistence keeps a gateway's journal: one ordered, durable log of the market, every change to it, every
// decision, and every FIX message sent with its sequence number. Any prefix of the log is a consistent state, so a
// crash can lose only what was never acknowledged.
//
// # Reading a journal
//
// [OpenReader] opens a data folder, even while a gateway is running on it. [Reader.Records] lists its decisions,
// [Reader.Verify] checks all of it, and [Reader.Backup] copies it. That is all that most programs need.
//
// # Writing one
//
// Package gateway does this. [Open] returns the [Journal], and [Journal.RecoverOrSeed] rebuilds the core from it.
// Appending only adds to memory, and [Journal.Sync] returns once all that was appended is on disk. Nobody may be told
// of a change before that. Each of the journal's other jobs has a type, which a method of the Journal returns:
//
//   - [Sessions] stores FIX messages and sequence numbers.
//   - [MetadataStore] stores values by key outside the core, such as alerts and commands that await approval.
//   - [Snapshots] writes the core's state to files, which shorten a restart.
//   - [Index] finds the reports of closed days.
//   - [Replication] follows a cluster's leader, and takes the lead. A node's data folder is opened as a [Replica].
//
// # Terms
//
// A record is one thing that happened, such as a decision. An entry is the records of one commit, with a hash that
// covers them and every earlier entry. A marker is the record at which a snapshot was taken. An opening is a snapshot
// inside the log, of a business day that has just begun. docs/storage.md describes the folder and its formats.
package persistence
