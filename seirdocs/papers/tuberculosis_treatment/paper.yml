title: Tuberculosis with treatment
source: An Indonesian article (our copy lacks its title, authors and journal)
about: >-
  An SEIR model of tuberculosis in which recovery depends on how effective treatment is.
  The system is the paper's (3.5), written in proportions of the population.
citation:
  type: misc
  note: >-
    An article in Indonesian on an SEIR model of tuberculosis with treatment effectiveness.
    Our copy lacks its title, authors, journal and year

equations:
  s: lambda - mu*s - alpha*s*i
  e: alpha*s*i - (epsilon + mu)*e
  i: epsilon*e - (w*beta + mu)*i
definitions:
  r: 1 - s - e - i
infected: [e, i]
labels:
  s: susceptible proportion
  e: exposed proportion
  i: infectious proportion
  r: recovered proportion

# Table 2.
parameters:
  lambda: {value: 0.07, about: birth rate}
  mu: {value: 0.07, about: natural death rate}
  alpha: {value: 0.9, about: infection rate}
  epsilon: {value: 0.2, about: rate at which the exposed become infectious}
  beta: {value: 0.5, about: recovery rate}
  w: {value: 0.8, about: effectiveness of treatment, range: [0, 1]}
initial: {s: 0.7039, e: 0.08126, i: 0.21477}
time: 100

scenarios:
  weaker-treatment:
    title: Weaker treatment
    about: The paper's second simulation, its Figure 3.
    parameters: {w: 0.55}

variants:
  counts:
    title: The model in numbers of people, equation (3.1)
    about: The paper gives no population size; ours starts near 100,000.
    equations:
      S: lambda*N - mu*S - alpha*S*I/N
      E: alpha*S*I/N - (epsilon + mu)*E
      I: epsilon*E - (w*beta + mu)*I
      R: w*beta*I - mu*R
    definitions:
      N: S + E + I + R
    infected: [E, I]
    labels: {S: susceptible, E: exposed, I: infectious, R: recovered, N: total population}
    initial: {S: 70390, E: 8126, I: 21477, R: 0}
  proportions:
    title: The proportions of (3.1), for any birth and death rates (our derivation)
    equations:
      s: lambda - lambda*s - alpha*s*i
      e: alpha*s*i - (epsilon + lambda)*e
      i: epsilon*e - (w*beta + lambda)*i
    definitions:
      r: 1 - s - e - i
    infected: [e, i]
    initial: {s: 0.7039, e: 0.08126, i: 0.21477}
