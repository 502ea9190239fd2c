- id: texcalc
  name: texcalc
  description: Rewrite calc expressions as plain values or e-TeX, exact to the scaled point
  entry: texcalc rewrite --force-exclude
  language: rust
  files: '(?i)\.(tex|ltx)$'
  # One call sees all the files, and uses all cores itself.
  require_serial: true

- id: texcalc-check
  name: texcalc check
  description: Report wrong lengths and counters
  entry: texcalc check --force-exclude
  language: rust
  files: '(?i)\.(tex|ltx)$'
  require_serial: true
