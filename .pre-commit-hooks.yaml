- id: trialspec-fmt
  name: trialspec fmt
  description: Give .trial files the standard layout.
  entry: trialspec fmt
  language: python
  files: \.trial$
- id: trialspec-check
  name: trialspec check
  description: Report errors in .trial files and test their expect lines.
  entry: trialspec check
  language: python
  files: \.trial$
