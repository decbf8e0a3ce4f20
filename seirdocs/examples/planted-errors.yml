# An invented manuscript with three mistakes in it. `seirdocs check model.yml` finds them.
title: SIS with an imperfect vaccine
illustrative: true

equations:
  S: Lambda - beta*S*I - (mu + phi)*S + gamma*I
  V: phi*S - sigma*beta*V*I - mu*V
  I: beta*(S + sigma*V)*I - (mu + gamma)*I
infected: [I]

labels: {S: susceptible, V: vaccinated, I: infectious}

parameters:
  Lambda: {value: 20, about: births}
  beta: {value: 0.0031, about: transmission rate}
  gamma: {value: 0.45, about: recovery rate}
  mu: {value: 0.02, about: death rate}
  phi: {value: 0.15, about: vaccination rate}
  sigma: {value: 0.2, about: risk that remains after vaccination, range: [0, 1]}

initial: {S: 990, V: 0, I: 10}
time: 100

scenarios:
  campaign: {parameters: {phi: 0.6, sigma: 0.1}}

claims:
  - id: disease-free
    where: Eq. (2)
    quantity: equilibrium
    printed: {S: Lambda/(mu + phi), V: phi*Lambda/(mu*(mu + phi)), I: 0}
  - id: r0
    where: Eq. (3)
    quantity: R0
    printed: beta*Lambda*(mu + sigma*phi)/(mu*(mu + phi)*(mu + gamma))
  - id: total
    where: Eq. (4)
    quantity: derivative
    of: S + V + I
    printed: Lambda - mu*(S + V + I) - gamma*I
  - {id: local, where: Theorem 1, statement: disease-free locally stable, when: R0 < 1}
  - {id: global, where: Theorem 2, statement: disease-free globally stable, when: R0 < 1}
  - {id: r0-base, where: Table 1, quantity: R0, printed: 1.9399}
  - {id: r0-campaign, where: Table 1, scenario: campaign, quantity: R0, printed: 1.48936}
