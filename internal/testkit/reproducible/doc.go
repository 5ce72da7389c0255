// Package reproducible has only tests. They check that every figure is the same, to the last bit, on every
// processor and in every build, which the nodes of a cluster rely on when they compare their states.
//
// Two rules keep it so. A product of floats that is added or subtracted is written float64(x*y), so that the
// compiler cannot fuse the two operations. Functions such as Exp and Log come from package strictmath, not from math.
package reproducible
