- id: typewitness
  name: typewitness
  description: Add verified type annotations from the runs that are recorded.
  entry: annotate --write --quiet
  language: python
  types: [python]
  exclude: (^|/)(tests?/|test_[^/]*$|[^/]*_test\.py$|conftest\.py$)
  require_serial: true

- id: typewitness-coverage
  name: typewitness coverage
  description: Fail where too little of the project is annotated. Needs no recording.
  entry: annotate report --checker none
  args: [--fail-under, "100"]
  language: python
  types: [python]
  pass_filenames: false
