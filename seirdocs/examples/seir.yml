# A model to start from. Only `equations` is required; change or delete the rest.
title: SEIR with births and deaths

# The rate of change of each compartment. Write * for every product and ^ for powers.
equations:
  S: Lambda - beta*S*I/N - mu*S
  E: beta*S*I/N - (sigma + mu)*E
  I: sigma*E - (gamma + mu)*I
  R: gamma*I - mu*R

# Abbreviations that the equations use.
definitions:
  N: S + E + I + R

# The compartments that carry the infection. R0 is derived from them.
infected: [E, I]

labels: {S: susceptible, E: exposed, I: infectious, R: recovered, N: total population}

# A number, or a number with more. Theorems are decided over `range`, or over all positive values.
parameters:
  Lambda: {value: 10, about: births, unit: people/day}
  beta: {value: 0.5, about: transmission rate, unit: 1/day, range: [0, 2]}
  sigma: {value: 1/5, about: rate of becoming infectious, unit: 1/day}
  gamma: {value: 1/10, about: recovery rate, unit: 1/day}
  mu: {value: 0.01, about: death rate, unit: 1/day}

initial: {S: 990, E: 0, I: 10, R: 0}
time: 200

# Each scenario changes some of the values above.
scenarios:
  lockdown: {parameters: {beta: 0.1}, time: 400}

# What your text says. `seirdocs check model.yml` gives each claim a verdict.
claims:
  - {id: r0, where: Eq. (5), quantity: R0, printed: beta*sigma/((sigma + mu)*(gamma + mu))}
  - {id: r0-lockdown, where: Section 4, scenario: lockdown, quantity: R0, printed: 0.866}
  - {id: extinction, where: Theorem 2, statement: disease-free globally stable, when: R0 < 1}
