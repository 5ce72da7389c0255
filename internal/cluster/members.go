package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
)

const (
	maxNodes      = 9
	retryInterval = 500 * time.Millisecond
)

// servers returns the cluster's members as this node last heard of them.
func (n *Node) servers() []raft.Server {
	if n.started.Load() {
		return n.raft.GetConfiguration().Configuration().Servers
	}
	return nil
}

func (n *Node) voters() []raft.Server {
	return slices.DeleteFunc(slices.Clone(n.servers()), func(s raft.Server) bool { return s.Suffrage != raft.Voter })
}

// contacts returns every address at which another node may be.
func (n *Node) contacts() []string {
	all, servers := slices.Clone(n.config.Join), n.servers()
	if n.snapshots != nil { // one that is being installed may know of more than Raft does yet
		if snapshots, _ := n.snapshots.List(); len(snapshots) > 0 {
			servers = slices.Concat(servers, snapshots[0].Configuration.Servers)
		}
	}
	for _, s := range servers {
		all = append(all, string(s.Address))
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(address string) bool { return address == n.config.Advertise })
}

// persist tries each other node in turn, until one does what is asked or refuses for good.
func (n *Node) persist(what string, try func(address string) error) error {
	for {
		contacts := n.contacts()
		if len(contacts) == 0 {
			return fmt.Errorf("cannot %s, as %w", what, ErrNoPeers)
		}
		var causes error
		for _, address := range contacts {
			err := try(address)
			if err == nil || isFinal(err) || errors.Is(err, persistence.ErrOtherJournal) || n.replica.Err() != nil {
				return err
			}
			causes = errors.Join(causes, err)
		}
		n.port.log.Warn().Err(causes).Msg("cannot " + what + " yet")
		if err := pause(n.ctx, retryInterval); err != nil {
			return err
		}
	}
}

// copyJournal gets a new node all that another has, so that little is left to catch up on once it is a member.
func (n *Node) copyJournal() error {
	n.config.Log.Info().Strs("from", n.config.Join).Msg("copying the cluster's journal")
	return n.persist("copy the journal", func(address string) error {
		if err := n.fetch(address); err != nil || n.replica.Position().Entry == 0 {
			return cmp.Or(err, persistence.ErrBehind)
		}
		_, err := n.poll(n.ctx, address) // which brings the credentials, now that the journal is known to be the cluster's
		return err
	})
}

func (n *Node) fetchUntil(entry uint64) error {
	if n.replica.Position().Entry >= entry {
		return nil
	}
	n.config.Log.Info().Uint64("from", n.replica.Position().Entry).Uint64("to", entry).
		Msg("catching up from another node's journal")
	return n.persist("catch up", func(address string) error {
		if err := n.fetch(address); n.replica.Position().Entry < entry {
			return cmp.Or(err, persistence.ErrBehind)
		}
		return nil
	})
}

type joinRequest struct {
	Name    string `json:"name"`
	Address string `json:"address"`
}

// join asks whichever node leads to take this one in, and returns that node's status afterwards.
func (n *Node) join() (leader *peerStatus, err error) {
	err = n.persist("join the cluster", func(address string) error {
		other, err := n.poll(n.ctx, address)
		if err != nil {
			return err
		}
		address = cmp.Or(other.LeaderAddress, address)
		ctx, cancel := context.WithTimeout(n.ctx, rpcTimeout)
		defer cancel()
		if err := n.ask(ctx, address, "/join", joinRequest{n.config.Name, n.config.Advertise}, func(io.Reader) error {
			return nil
		}); err != nil {
			return err
		}
		if leader, err = n.poll(n.ctx, address); err == nil && !slices.Contains(leader.Members, n.config.Name) {
			return errors.New(address + " no longer leads")
		}
		return err
	})
	return leader, err
}

// onJoin takes in a node with no vote. An earlier one of its name is first forgotten, with all that it had promised.
func (n *Node) onJoin(r joinRequest, _ http.ResponseWriter) error {
	if !n.leads() {
		return errors.New("it is not the leader")
	}
	n.changing <- struct{}{}
	defer func() { <-n.changing }()
	servers, replaces := n.servers(), false
	for _, s := range servers {
		switch {
		case string(s.ID) == r.Name:
			if other, err := n.poll(n.ctx, string(s.Address)); err == nil && other.Name == r.Name && other.Started {
				return refusal.Conflict.Errorf("a node named %s is running at %s; stop it, or take another name",
					r.Name, s.Address)
			}
			replaces = true
		case string(s.Address) == r.Address:
			return refusal.Conflict.Errorf("%s is the address of the node %s; remove that one first", r.Address, s.ID)
		}
	}
	if other, err := n.poll(n.ctx, r.Address); err != nil || other.Name != r.Name {
		return errors.Join(errors.New("the leader does not find this node at "+r.Address+
			"; check --cluster-advertise"), err)
	} else if !replaces && len(servers) >= maxNodes {
		return refusal.Conflict.Errorf("a cluster has at most %d nodes", maxNodes)
	}
	n.config.Log.Info().Str("node", r.Name).Str("address", r.Address).Bool("replaces", replaces).Msg("a node joins")
	if replaces {
		if err := n.await(n.raft.RemoveServer(raft.ServerID(r.Name), 0, rpcTimeout)); err != nil {
			return err
		}
	}
	return n.await(n.raft.AddNonvoter(raft.ServerID(r.Name), raft.ServerAddress(r.Address), 0, rpcTimeout))
}

// promote gives a vote to a node that has caught up with where the leader was a moment ago.
func (n *Node) promote(s raft.Server, status *peerStatus, leaderWas uint64) {
	if s.Suffrage == raft.Voter || status == nil || !status.Started || status.Applied < leaderWas {
		return
	}
	select {
	case n.changing <- struct{}{}:
		defer func() { <-n.changing }()
	default:
		return
	}
	if n.exchangeCredentials(n.ctx, s) != nil { // a new voter must not thin out the majority that has a revocation
		return
	}
	if slices.Contains(n.servers(), s) && n.await(n.raft.AddVoter(s.ID, s.Address, 0, rpcTimeout)) == nil {
		n.config.Log.Info().Str("node", string(s.ID)).Msg("the node has caught up, and now votes")
	}
}

// Remove takes another node out of the cluster, unless those that are left would have no majority.
func (n *Node) Remove(name string) error {
	n.changing <- struct{}{}
	defer func() { <-n.changing }()
	nodes, voters, alive := n.Status().Nodes, 0, 0
	for _, other := range nodes {
		if other.Name != name && other.Role != Learner {
			if voters++; other.Reachable {
				alive++
			}
		}
	}
	switch {
	case !slices.ContainsFunc(nodes, func(other NodeStatus) bool { return other.Name == name }):
		return refusal.NotFound.Errorf("there is no node %.50q", name)
	case name == n.config.Name:
		return refusal.Conflict.Errorf("%s is the leader; have it hand over first", name)
	case 2*alive <= voters:
		return refusal.Conflict.Errorf("only %d of the other %d nodes can be reached, which is no majority", alive,
			voters)
	}
	return n.await(n.raft.RemoveServer(raft.ServerID(name), 0, rpcTimeout))
}
