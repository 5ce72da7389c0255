package gateway_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/sample"
)

func TestStartSaysWhatAConfigLacks(t *testing.T) {
	t.Parallel()
	for want, config := range map[string]gateway.Config{
		"needs a data folder": {FIXAddress: loopback},
		"market":              {FIXAddress: loopback, DataDir: t.TempDir()},
		"webhook":             {FIXAddress: loopback, DataDir: t.TempDir(), Webhook: "no URL"},
	} {
		if _, err := gateway.Start(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestANodesFolderIsNotServedAloneNorANewFolderAsANode(t *testing.T) {
	t.Parallel()
	founded := filepath.Join(t.TempDir(), "a")
	fresh := t.TempDir()
	must(t, cluster.Found(founded, zerolog.Nop(), sample.Load))
	_, err := gateway.Start(gateway.Config{DataDir: founded, FIXAddress: loopback})
	want := "data folder " + founded + " belongs to a cluster, and alone it could lack acknowledged trades"
	if !errors.Is(err, gateway.ErrClusterFolder) || err.Error() != want {
		t.Errorf("a node's folder, alone: got %v", err)
	}

	node := &gateway.Cluster{Node: "b", Address: loopback, Key: cluster.NewKey()}
	_, err = gateway.Start(gateway.Config{DataDir: fresh, FIXAddress: loopback, Cluster: node})
	if !errors.Is(err, cluster.ErrNoCluster) || err.Error() != "data folder "+fresh+" is in no cluster" {
		t.Errorf("a new folder with nobody to join: got %v", err)
	}
}
