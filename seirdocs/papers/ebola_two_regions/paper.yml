title: Ebola in two regions
original_title: Penyelesaian Positif Model Penyebaran Virus Ebola antar Dua Wilayah
source: Rohmah and Rahmalia, Jurnal Matematika 10(1), 2020, 44–52
about: >-
  A linear SEIR system for two regions, between which everyone but the infectious may travel.
citation:
  type: article
  author: Rohmah, Awawin Mustana and Rahmalia, Dinita
  title: Penyelesaian Positif Model Penyebaran Virus Ebola antar Dua Wilayah
  journal: Jurnal Matematika
  volume: "10"
  number: "1"
  year: "2020"
  pages: 44--52
  doi: 10.24843/JMAT.2020.v10.i01.p122

equations:
  S1: lambda1*S1 - b1*S1 - (1 - p)*S1 - a1*S1 + a2*S2 - (1 - q)*S1
  S2: lambda2*S2 - b2*S2 - (1 - w)*S2 - a2*S2 + a1*S1 - (1 - y)*S2
  E1: p*E1 - (1 - n)*E1 - b1*E1 - a1*E1 + a2*E2 + q*E1
  E2: w*E2 - (1 - c)*E2 - b2*E2 - a2*E2 + a1*E1 + y*E2
  I1: n*I1 - b1*I1 - (1 - k)*I1
  I2: c*I2 - b2*I2 - (1 - u)*I2
  R1: k*R1 - b1*R1 - a1*R1 + a2*R2
  R2: u*R2 - b2*R2 - a2*R2 + a1*R1
definitions:
  N1: S1 + E1 + I1 + R1
  N2: S2 + E2 + I2 + R2
infected: [E1, E2, I1, I2]
labels:
  S1: susceptible in region 1
  S2: susceptible in region 2
  E1: exposed in region 1
  E2: exposed in region 2
  I1: infectious in region 1
  I2: infectious in region 2
  R1: removed in region 1
  R2: removed in region 2
  N1: population of region 1
  N2: population of region 2

# Our copy gives neither values nor meanings: each meaning is read from the equations.
illustrative: true
parameters:
  lambda1: {value: 0.03, about: birth rate in region 1}
  lambda2: {value: 0.03, about: birth rate in region 2}
  b1: {value: 0.02, about: death rate in region 1}
  b2: {value: 0.02, about: death rate in region 2}
  a1: {value: 0.05, about: rate of travel from region 1 to region 2}
  a2: {value: 0.04, about: rate of travel from region 2 to region 1}
  p: {value: 0.3, about: first proportion standing for exposure in region 1, range: [0, 1]}
  q: {value: 0.2, about: second proportion standing for exposure in region 1, range: [0, 1]}
  w: {value: 0.3, about: first proportion standing for exposure in region 2, range: [0, 1]}
  y: {value: 0.2, about: second proportion standing for exposure in region 2, range: [0, 1]}
  n: {value: 0.4, about: proportion standing for the onset of illness in region 1, range: [0, 1]}
  c: {value: 0.4, about: proportion standing for the onset of illness in region 2, range: [0, 1]}
  k: {value: 0.5, about: proportion standing for removal in region 1, range: [0, 1]}
  u: {value: 0.5, about: proportion standing for removal in region 2, range: [0, 1]}
initial: {S1: 900, S2: 1200, E1: 60, E2: 20, I1: 30, I2: 10, R1: 10, R2: 5}
time: 10

scenarios:
  nobody-ill:
    title: Nobody ill at the start
    about: People have been exposed, but nobody is yet infectious.
    initial: {I1: 0, I2: 0}

variants:
  transmitting:
    title: A two-region model that transmits (ours, not the paper's)
    about: >-
      An SEIR model in each region, with the paper's rule for travel: the infectious stay at home.
      Time is in days.
    equations:
      S1: Lambda1 - beta1*S1*I1/N1 - mu*S1 - a1*S1 + a2*S2
      S2: Lambda2 - beta2*S2*I2/N2 - mu*S2 - a2*S2 + a1*S1
      E1: beta1*S1*I1/N1 - (sigma + mu)*E1 - a1*E1 + a2*E2
      E2: beta2*S2*I2/N2 - (sigma + mu)*E2 - a2*E2 + a1*E1
      I1: sigma*E1 - (gamma + nu + mu)*I1
      I2: sigma*E2 - (gamma + nu + mu)*I2
      R1: gamma*I1 - mu*R1 - a1*R1 + a2*R2
      R2: gamma*I2 - mu*R2 - a2*R2 + a1*R1
    definitions:
      N1: S1 + E1 + I1 + R1
      N2: S2 + E2 + I2 + R2
    infected: [E1, E2, I1, I2]
    labels:
      R1: recovered in region 1
      R2: recovered in region 2
    parameters:
      Lambda1: {value: 4, about: births in region 1, unit: people/day}
      Lambda2: {value: 5, about: births in region 2, unit: people/day}
      beta1: {value: 0.25, about: transmission rate in region 1, unit: 1/day}
      beta2: {value: 0.1, about: transmission rate in region 2, unit: 1/day}
      sigma: {value: 0.1, about: rate of falling ill, unit: 1/day}
      gamma: {value: 0.05, about: recovery rate, unit: 1/day}
      nu: {value: 0.075, about: death rate from the disease, unit: 1/day}
      mu: {value: 0.00005, about: natural death rate, unit: 1/day}
      a1: {value: 0.005, about: rate of travel from region 1 to region 2, unit: 1/day}
      a2: {value: 0.004, about: rate of travel from region 2 to region 1, unit: 1/day}
    initial: {S1: 79990, S2: 100000, E1: 0, E2: 0, I1: 10, I2: 0, R1: 0, R2: 0}
    time: 500
