package cluster

import (
	"context"
	"errors"
	"fmt"

	"github.com/riskgate/riskgate/internal/credential"
)

// ErrUnconfirmed says that revocations stand in a node's folder, but that other nodes may still lack them.
var ErrUnconfirmed = errors.New("the cluster has not confirmed this folder's revocations")

// Revoke revokes the credentials that match in a data folder and, if that is a node's, waits until its cluster has
// confirmed it. It returns what it has revoked in the folder, even with an error.
func Revoke(
	ctx context.Context, dataDir string, match func(credential.Credential) bool,
) ([]credential.Credential, error) {
	file := credential.In(dataDir)
	revoked, err := file.Revoke(match)
	if err != nil || !IsNode(dataDir) {
		return revoked, err
	}
	// A confirmation also brings what other nodes have just created, and some of that may match too.
	for {
		if err := ConfirmRevocations(ctx, dataDir); err != nil {
			return revoked, fmt.Errorf("%w: %w", ErrUnconfirmed, err)
		}
		more, err := file.Revoke(match)
		if err != nil || len(more) == 0 {
			return revoked, err
		}
		revoked = append(revoked, more...)
	}
}
