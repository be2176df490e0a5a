name: SEIV, Jember
description: Hepatitis B in Jember regency in 2013, with its rates worked out from registry counts.
timeUnit: month
compartments: { S: susceptible, E: 0, I: infected, V: vaccinated }
parameters:
  # The counts of one year, and the durations.
  births: 36926
  susceptible: 280447
  infected: 1095
  vaccinated: 226108
  lifeYears: 63.22
  latentDays: 75
  infectiousMonths: 6
  immuneDays: 209
  # The rates per month, which follow when one of the above changes.
  pi: births / 12
  rho: vaccinated / births / 12
  beta: 1 / (susceptible * infectiousMonths)
  mu: 1 / (lifeYears * 12)
  sigma: 30 / latentDays
  gamma: 1 / infectiousMonths
  omega: 30 / immuneDays
flows:
  - { to: S, rate: (1 - rho) * pi }
  - { to: V, rate: rho * pi }
  - { name: infection, from: S, to: E, rate: beta * S * I }
  - { name: onset, from: E, to: I, rate: sigma * E }
  - { name: recovery, from: I, to: V, rate: gamma * I }
  - { from: V, to: S, rate: omega * V }
  - { from: S, rate: mu * S }
  - { from: E, rate: mu * E }
  - { from: I, rate: mu * I }
  - { from: V, rate: mu * V }
infected: [E, I]
until: 6000
