# An outbreak with a lockdown and a vaccination day, written with dates.
start: 2020-02-24
timeUnit: day
compartments: { S: 99990, I: 10, R: 0 }
parameters:
  lockdown: { value: 2020-03-23, min: 2020-03-01, max: 2020-04-30 }
  beta: { times: [2020-02-24, 2020-06-01], values: [0.3, 0.25] }
  gamma: 0.1
definitions:
  contacts: if(lockdown <= t < 2020-05-11, 0.4, 1)
flows:
  - { name: infection, from: S, to: I, rate: contacts * beta * S * I / 1e5 }
  - { from: I, to: R, rate: gamma * I }
events:
  - { name: vaccination, at: 2020-07-01, move: { from: S, to: R, share: 0.2 } }
infected: [I]
until: 2020-12-31
