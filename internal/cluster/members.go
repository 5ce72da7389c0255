package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/refusal"
)

// This file changes the cluster's members: nodes join, get a vote, and are removed.

const maxNodes = 9

// servers returns the cluster's members as this node last heard of them.
func (n *Node) servers() []raft.Server {
	if n.started.Load() {
		return n.raft.GetConfiguration().Configuration().Servers
	}
	return nil
}

func votersAmong(servers []raft.Server) []raft.Server {
	return slices.DeleteFunc(slices.Clone(servers), func(s raft.Server) bool { return s.Suffrage != raft.Voter })
}

type joinRequest struct {
	Name    string `json:"name"`
	Address string `json:"address"`
}

// join asks whichever node leads to add this node, and returns that node's status afterwards.
func (n *Node) join() (leader *peerStatus, err error) {
	err = n.tryPeers("join the cluster", func(address string) error {
		other, err := n.poll(address)
		if err != nil {
			return err
		}
		address = cmp.Or(other.LeaderAddress, address)
		request := joinRequest{n.config.Name, n.config.Advertise}
		if err := n.call(n.ctx, rpcTimeout, address, "/join", request, nil); err != nil {
			return err
		}
		leader, err = n.poll(address)
		if err == nil && !slices.Contains(leader.Members, n.config.Name) {
			return errors.New(address + " no longer leads")
		}
		return err
	})
	return leader, err
}

// onJoin adds a node as a learner, which has no vote. An earlier member of the same name is first removed, so that the
// new node is not trusted to have that member's records and votes.
func (n *Node) onJoin(r joinRequest, _ http.ResponseWriter) error {
	if !n.leads() {
		return errors.New("it is not the leader")
	}
	n.membershipLock <- struct{}{}
	defer func() { <-n.membershipLock }()
	servers := n.servers()
	replaces := false
	for _, s := range servers {
		switch {
		case string(s.ID) == r.Name:
			other, err := n.poll(string(s.Address))
			if err == nil && other.Name == r.Name && other.Started {
				return refusal.Conflict.Errorf("a node named %s is running at %s; stop it, or take another name",
					r.Name, s.Address)
			}
			replaces = true
		case string(s.Address) == r.Address:
			return refusal.Conflict.Errorf("%s is the address of the node %s; remove that one first", r.Address, s.ID)
		}
	}
	if other, err := n.poll(r.Address); err != nil || other.Name != r.Name {
		notFound := fmt.Errorf("the leader does not find this node at %s; check --cluster-advertise", r.Address)
		return errors.Join(notFound, err)
	}
	if !replaces && len(servers) >= maxNodes {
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

// promote gives a learner a vote if it has applied Raft's log up to leaderApplied. It does nothing while another change
// of members is under way.
func (n *Node) promote(s raft.Server, status *peerStatus, leaderApplied uint64) {
	if s.Suffrage == raft.Voter || !status.Started || status.Applied < leaderApplied {
		return
	}
	select {
	case n.membershipLock <- struct{}{}:
		defer func() { <-n.membershipLock }()
	default:
		return
	}
	// Without the revocations, a new voter could turn the majority that has them into a minority.
	if n.exchangeCredentials(n.ctx, s) != nil {
		return
	}
	if slices.Contains(n.servers(), s) && n.await(n.raft.AddVoter(s.ID, s.Address, 0, rpcTimeout)) == nil {
		n.config.Log.Info().Str("node", string(s.ID)).Msg("the node has caught up, and now votes")
	}
}

// Remove takes another node out of the cluster, unless those that are left would have no majority.
func (n *Node) Remove(name string) error {
	n.membershipLock <- struct{}{}
	defer func() { <-n.membershipLock }()
	nodes := n.Status().Nodes
	var voters, alive int
	for _, other := range nodes {
		if other.Name != name && other.Role != Learner {
			voters++
			if other.Reachable {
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
		return refusal.Conflict.Errorf("only %d of the other %d nodes can be reached, which is no majority",
			alive, voters)
	}
	return n.await(n.raft.RemoveServer(raft.ServerID(name), 0, rpcTimeout))
}
