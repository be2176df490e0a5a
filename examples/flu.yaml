name: Influenza
description: An invented season of influenza in a city of 500,000, for docs/forecast.md.
timeUnit: day
compartments:
  S: N - 2 * seed
  E: seed
  I: seed
  R: 0
parameters:
  N: 500000
  seed: { value: 50, description: size of E and of I at the start }
  beta: { value: 0.5, description: transmission rate }
  sigma: { value: 0.5, description: rate of becoming infectious }
  gamma: { value: 0.33, description: recovery rate }
  reporting: { value: 0.05, min: 0, max: 1, description: share of cases that are reported }
flows:
  - { name: infection, from: S, to: E, rate: beta * S * I / N }
  - { name: onset, from: E, to: I, rate: sigma * E }
  - { name: recovery, from: I, to: R, rate: gamma * I }
infected: [E, I]
until: 200
