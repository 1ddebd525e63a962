version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      # These add to a doubt and return it, for the next call in a chain.
      exclude-functions:
        - (*github.com/pupgen/pupgen/pup/internal/study.Doubt).Give
        - (*github.com/pupgen/pupgen/pup/internal/study.Doubt).OrElse
    lll: # scripts/lint holds new lines to this
      line-length: 120
      tab-width: 2
    misspell:
      ignore-rules:
        - clientes
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/pupgen/pupgen
