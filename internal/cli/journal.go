package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/audit"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// asJournalReader makes cmd run on the journal of a data folder, whether or not a gateway is using it.
func asJournalReader(cmd *cobra.Command, run func(journal *persistence.Reader, args []string) error) *cobra.Command {
	dir := dataFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		journal, err := persistence.OpenReader(cmd.Context(), *dir)
		if err != nil {
			return err
		}
		return errors.Join(run(journal, args), journal.Close())
	}
	return cmd
}

// checkCredentials fails if the folder's credentials would keep a gateway from starting.
func checkCredentials(cmd *cobra.Command, _ []string) error {
	_, err := credential.In(cmd.Flag("data").Value.String()).List()
	return failed.wrap(err)
}

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify --data DIR",
		Short: "Check that a journal is whole",
		Long: `Check the journal's chain of hashes, replay it, and compare the result with each
snapshot. The exit code is 0 only if all is whole and, with --redecide, nothing
differs. The gateway may be running.`,
		Example: "  riskgate verify --data my-data",
		PreRunE: checkCredentials,
	}
	redecide := cmd.Flags().Bool("redecide", false,
		"also decide every report again, and list those that would get another answer")
	return asJournalReader(cmd, func(journal *persistence.Reader, _ []string) error {
		var onDifference func(persistence.Difference)
		differences := 0
		if *redecide {
			onDifference = func(d persistence.Difference) {
				differences++
				fmt.Printf("report %q of %s: recorded %q, now %q\n",
					d.Recorded.Report.ID, d.Recorded.Report.Venue,
					describeDecision(d.Recorded.Decision), describeDecision(d.Now))
			}
		}
		summary, err := journal.Verify(cmd.Context(), onDifference)
		if err != nil {
			return err
		}
		fmt.Printf("The journal is whole: %s\n", summary)
		if err := warnOfUnapplied(journal); err != nil {
			return err
		}
		if differences > 0 {
			return fmt.Errorf("%d of its decisions would be different today", differences)
		}
		if *redecide {
			fmt.Println("Decided again, every report gets the same answer.")
		}
		return nil
	})
}

func describeDecision(d riskcore.Decision) string {
	if d.Accepted() {
		return fmt.Sprintf("accepted as no. %d, expiring %s", d.Registration, d.Expiry)
	}
	return d.String()
}

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup --data DIR DEST",
		Short: "Copy a data folder, and verify the copy",
		Long: `Copy a data folder, with its credentials, to a new folder, and verify the copy.
The gateway may be running. To restore, serve from the copy.`,
		Example: "  riskgate backup --data my-data /backups/2019-01-16",
		Args:    oneArgument("the folder to copy to"),
		PreRunE: checkCredentials,
	}
	return asJournalReader(cmd, func(journal *persistence.Reader, args []string) error {
		target, _ := filepath.EvalSymlinks(args[0]) // empty if there is nothing there yet
		summary, err := journal.Backup(cmd.Context(), cmp.Or(target, args[0]))
		if err == nil {
			fmt.Printf("Copied to %s and verified: %s\n", args[0], summary)
		}
		return err
	})
}

func journalCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "journal --data DIR",
		Short: "Export the journal's decisions",
		Long: `Export decisions in the order in which they were taken. The gateway may be running.
A spread has a row for each leg, numbered in a last column, leg.`,
		Example: "  riskgate journal --data my-data --date 2019-01-16 --member M001 --format csv",
	}
	var filter audit.Filter
	format := formatFlag(cmd)
	dateFlag(cmd, &filter.Date, "date", "only reports of this trade date, as `YYYY-MM-DD`")
	textFlag(cmd, &filter.Member, "member",
		"only those of this `MEMBER`'s accounts, and of the members that it clears for")
	textFlag(cmd, &filter.Venue, "venue", "only those of this `VENUE`")
	textFlag(cmd, &filter.ID, "id", "only the report with this `ID`, and those that annul or correct it")
	return asJournalReader(cmd, func(journal *persistence.Reader, _ []string) error {
		if err := warnOfUnapplied(journal); err != nil {
			printWarning(err.Error())
		}
		records, err := filter.Records(cmd.Context(), journal)
		if err != nil {
			return err
		}
		// The header has a column for legs only if there is a spread, so a first pass looks for one. An error ends
		// that pass, and the second pass reports it after the rows that come before it.
		hasSpread := false
		for rec, err := range records {
			hasSpread = err == nil && rec.Report.IsSpread()
			if hasSpread || err != nil {
				break
			}
		}
		rows := func(yield func([]string, error) bool) {
			for rec, err := range records {
				if err != nil {
					yield(nil, err)
					return
				}
				for _, row := range view.JournalRows(rec, hasSpread) {
					if !yield(row, nil) {
						return
					}
				}
			}
		}
		return view.Stream(os.Stdout, *format, view.JournalColumns(hasSpread), rows)
	})
}

// warnOfUnapplied warns if a cluster node's Raft log has entries that are not yet in its journal. It fails if that
// log is damaged.
func warnOfUnapplied(journal *persistence.Reader) error {
	count, err := journal.Unapplied()
	if count > 0 {
		printWarning(fmt.Sprint(count,
			" later entries are only in this node's Raft log, and are left out; a backup has them"))
	}
	return err
}
