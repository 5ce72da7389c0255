version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - exhaustive
    - gocritic
    - lll
    - misspell
    - nilerr
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      # Imports point down. There is a rule for each layer, from the top: no file may import its packages but the layer's own,
      # those of the layers above, and tests. A package that is in no layer may import none of them.
      rules:
        cli:
          files: [
            $all, "!$test",
            &cli "!${base-path}/{cmd,internal/cli}/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/internal/cli
        tools:
          files: [
            $all, "!$test", *cli,
            &tools "!${base-path}/{bench,internal/{simulation,testkit}}/**",
            &library "!${base-path}/*.go",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/bench
            - pkg: github.com/riskgate/riskgate/internal/simulation
            - pkg: github.com/riskgate/riskgate/internal/testkit
        web:
          files: [
            $all, "!$test", *cli, *tools, *library,
            &web "!${base-path}/internal/web/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/internal/web
        gateway:
          files: [
            $all, "!$test", *cli, *tools, *library, *web,
            &gateway "!${base-path}/{gateway,internal/backend}/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/gateway
            - pkg: github.com/riskgate/riskgate/internal/backend
        services:
          files: [
            $all, "!$test", *cli, *tools, *library, *web, *gateway,
            &services "!${base-path}/internal/{alert,audit,cluster,collection,credential,desk,monitor,operator,scope,sequencer}/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/internal/alert
            - pkg: github.com/riskgate/riskgate/internal/audit
            - pkg: github.com/riskgate/riskgate/internal/cluster
            - pkg: github.com/riskgate/riskgate/internal/collection
            - pkg: github.com/riskgate/riskgate/internal/credential
            - pkg: github.com/riskgate/riskgate/internal/desk
            - pkg: github.com/riskgate/riskgate/internal/monitor
            - pkg: github.com/riskgate/riskgate/internal/operator
            - pkg: github.com/riskgate/riskgate/internal/scope
            - pkg: github.com/riskgate/riskgate/internal/sequencer
        engines:
          files: [
            $all, "!$test", *cli, *tools, *library, *web, *gateway, *services,
            &engines "!${base-path}/{fix,persistence,internal/{capture,clearing,files,fixwire,logdb,quoter,raftlog,sample,venue}}/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/fix
            - pkg: github.com/riskgate/riskgate/persistence
            - pkg: github.com/riskgate/riskgate/internal/capture
            - pkg: github.com/riskgate/riskgate/internal/clearing
            - pkg: github.com/riskgate/riskgate/internal/files
            - pkg: github.com/riskgate/riskgate/internal/fixwire
            - pkg: github.com/riskgate/riskgate/internal/logdb
            - pkg: github.com/riskgate/riskgate/internal/quoter
            - pkg: github.com/riskgate/riskgate/internal/raftlog
            - pkg: github.com/riskgate/riskgate/internal/sample
            - pkg: github.com/riskgate/riskgate/internal/venue
        riskcore:
          files: [
            $all, "!$test", *cli, *tools, *library, *web, *gateway, *services, *engines,
            &riskcore "!${base-path}/{riskcore,internal/{claim,rejection,settlement,shock}}/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/riskcore
            - pkg: github.com/riskgate/riskgate/internal/claim
            - pkg: github.com/riskgate/riskgate/internal/rejection
            - pkg: github.com/riskgate/riskgate/internal/settlement
            - pkg: github.com/riskgate/riskgate/internal/shock
        margin:
          files: [
            $all, "!$test", *cli, *tools, *library, *web, *gateway, *services, *engines, *riskcore,
            &margin "!${base-path}/internal/margin/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/internal/margin
        book:
          files: [
            $all, "!$test", *cli, *tools, *library, *web, *gateway, *services, *engines, *riskcore, *margin,
            &book "!${base-path}/book/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/book
        market:
          files: [
            $all, "!$test", *cli, *tools, *library, *web, *gateway, *services, *engines, *riskcore, *margin, *book,
            &market "!${base-path}/internal/market/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/internal/market
        tables:
          files: [
            $all, "!$test", *cli, *tools, *library, *web, *gateway, *services, *engines, *riskcore, *margin, *book, *market,
            &tables "!${base-path}/internal/tables/**",
          ]
          deny:
            - pkg: github.com/riskgate/riskgate/internal/tables
    exhaustive:
      # A step that does not handle a contract kind or a limit fails here, even if it has a default.
      check: [switch, map]
      default-signifies-exhaustive: false
    misspell:
      # These are Spanish, in the names of the market's columns.
      ignore-rules: [calcular, colateral, dividendos, producto, productos]
    lll:
      line-length: 130
      tab-width: 4
    errcheck:
      # A bufio.Writer keeps its first error for Flush.
      exclude-functions: ["(*bufio.Writer).WriteString"]
  exclusions:
    presets: [std-error-handling]
    rules:
      # Only package market's lists are held to be complete. This matches the types of any other package, and two of its own.
      - linters: [exhaustive]
        text: 'type ([^m]|m[^a]|mar[^k]|market\.(Symbol|Per):)'
      # A struct tag, a raw string or a row of CSV cannot be broken.
      - linters: [lll]
        source: '`|^\S+,\S+$'
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
