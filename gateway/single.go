package gateway

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/persistence"
)

// ErrClusterFolder says that the data folder belongs to a cluster's node, and Config.Cluster is nil.
var ErrClusterFolder = errors.New("belongs to a cluster, and alone it could lack acknowledged trades")

// startSingleNode starts a gateway that is in no cluster, and returns once venues can log on.
func (g *Gateway) startSingleNode() error {
	if cluster.IsNode(g.config.DataDir) {
		return fmt.Errorf("data folder %s %w", g.config.DataDir, ErrClusterFolder)
	}
	journal, err := persistence.OpenOn(cmp.Or(g.config.FS, vfs.Default), g.config.DataDir, g.log)
	if err != nil {
		return err
	}
	go func() {
		<-journal.Failed()
		g.fail(journal.Err())
	}()
	// The API comes first, so that health checks are answered during a long recovery.
	if err := g.listenAPI(); err != nil {
		return cmp.Or(err, journal.Close())
	}
	t, err := g.beginTerm(journal)
	if err != nil {
		return err
	}
	t.stops = append(t.stops, g.startLoggingStalls())
	g.stop = t.end
	listener, err := g.listenFIX()
	if err != nil {
		return err
	}
	if err := t.lead(listener); err != nil {
		return err
	}
	g.log.Info().Stringer("fix", g.fixAddr).Str("http", g.apiAddress()).
		Stringer("business_date", t.Monitor.Latest().Date()).Msg("ready")
	return nil
}
