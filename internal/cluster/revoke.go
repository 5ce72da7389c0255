package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/credential"
)

// ErrUnconfirmed says that revocations are stored in a node's folder, but that other nodes may still lack them.
var ErrUnconfirmed = errors.New("the cluster has not confirmed this folder's revocations")

// Revoke revokes the credentials that match in a data folder. If the folder is a node's, Revoke then waits until the
// cluster has confirmed the revocations. It returns what it has revoked in the folder, even with an error.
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

// The command line has a node's folder but not the cluster's key, so it asks the node for a confirmation by leaving a
// file there. The node writes into that file what went wrong, if anything, and renames it.
const (
	confirmationsDir = "confirmations"
	requestSuffix    = ".request"
	answerSuffix     = ".answer"

	// confirmTimeout leaves a node the time to finish an attempt for another command, and to make one for this command.
	confirmTimeout = 2*shareTimeout + time.Second
)

// ConfirmRevocations returns nil once every revocation in a node's data folder is on the disks of the leader and of a
// majority of the voters. The folder then has all of their credentials too. The node must be running.
func ConfirmRevocations(ctx context.Context, dataDir string) error {
	if _, err := os.Stat(filepath.Join(dataDir, raftDir, foundingFile)); err == nil {
		return nil // The cluster has yet to start, so it has no other folder.
	}
	path := filepath.Join(dataDir, confirmationsDir, rand.Text())
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	if err := os.WriteFile(path+requestSuffix, nil, 0o600); err != nil {
		return err
	}
	defer os.Remove(path + answerSuffix)
	defer os.Remove(path + requestSuffix)
	silent := fmt.Errorf(
		"the node of %s has not answered in %v: it is stopped, still joining, or of an earlier release",
		dataDir, confirmTimeout)
	ctx, cancel := context.WithTimeoutCause(ctx, confirmTimeout, silent)
	defer cancel()
	for {
		answer, err := os.ReadFile(path + answerSuffix)
		switch {
		case err == nil && len(answer) == 0:
			return nil
		case err == nil:
			return errors.New(string(answer))
		case !errors.Is(err, os.ErrNotExist):
			return err
		}
		if err := sleep(ctx, checkInterval); err != nil {
			return err
		}
	}
}

// serveConfirmations answers ConfirmRevocations until the node ends. One attempt serves all the commands that are
// waiting.
func (n *Node) serveConfirmations() {
	if n.credentials == nil {
		return
	}
	for sleep(n.ctx, shareRetry) == nil {
		requests := waitingRequests(filepath.Join(n.config.DataDir, confirmationsDir))
		if len(requests) == 0 {
			continue
		}
		var answer []byte
		if err := n.shareCredentials(n.ctx, pollInterval); err != nil {
			answer = []byte(err.Error())
		}
		for _, path := range requests {
			err := os.WriteFile(path+requestSuffix, answer, 0o600)
			if err == nil {
				err = os.Rename(path+requestSuffix, path+answerSuffix)
			}
			if err != nil {
				n.port.log.Error().Err(err).Msg("cannot answer a command that has revoked a credential")
			}
		}
	}
}

// waitingRequests returns the paths of the requests, without their suffix. It removes the old files that a killed
// command has left.
func waitingRequests(dir string) (paths []string) {
	files, _ := os.ReadDir(dir) // The folder does not exist before the first request.
	for _, file := range files {
		path := filepath.Join(dir, file.Name())
		if info, err := file.Info(); err == nil && time.Since(info.ModTime()) > 2*confirmTimeout {
			_ = os.Remove(path)
		} else if path, isRequest := strings.CutSuffix(path, requestSuffix); isRequest {
			paths = append(paths, path)
		}
	}
	return paths
}
