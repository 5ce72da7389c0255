// Command riskgate is a real-time risk gateway for a central counterparty.
package main

import "github.com/riskgate/riskgate/internal/cli"

func main() { cli.Main() }
