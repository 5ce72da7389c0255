# The tools that the scripts here install, and where.

lint_version=2.12.2
apidiff_version=v0.0.0-20261121134650-e1094eeca1b5
tools="$(go env GOPATH)/riskgate-ci/$lint_version"
apidiff="$tools/apidiff-$apidiff_version/apidiff"

install_apidiff() {
  [ -x "$apidiff" ] || GOBIN="$(dirname "$apidiff")" go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"
}
