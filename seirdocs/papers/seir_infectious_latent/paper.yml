title: SEIR with infectious latent and immune periods
original_title: Kestabilan Global Endemik Model Epidemi SEIR
source: Putra, Sukatik, Nita and Yunida (our copies give no journal or year)
about: >-
  An SEIR model in which the latent, the ill and the recovered can all pass the disease on.
  Time is counted in mean lifetimes, as in the paper's equations (5)–(8).
citation:
  type: misc
  author: Putra, Roni Tri and Sukatik and Nita, Sri and Yunida, Yandraini
  title: Kestabilan Global Endemik Model Epidemi SEIR
  note: In Indonesian. Our copies give no journal or year

equations:
  S: A/mu - beta1*S*E - beta2*S*I - beta3*S*R - S
  E: beta1*S*E + beta2*S*I + beta3*S*R - delta*E
  I: gamma*E - omega*I
  R: k*I - R
definitions:
  delta: 1 + gamma + alpha1
  omega: 1 + k + alpha2
  N: S + E + I + R
infected: [E, I, R]
labels:
  S: susceptible
  E: latent
  I: ill
  R: recovered
  N: total population
  delta: rate of leaving the latent class
  omega: rate of leaving the ill class

# The paper gives no values. Ours describe a slow disease in a community of 1,000.
illustrative: true
parameters:
  A: {value: 20, about: recruitment of susceptible people, unit: people/year}
  mu: {value: 0.02, about: natural death rate, unit: 1/year}
  beta1: {value: 0.005, about: rate of effective contact with the latent, unit: 1/(person lifetime)}
  beta2: {value: 0.03, about: rate of effective contact with the ill, unit: 1/(person lifetime)}
  beta3: {value: 0.0005, about: rate of effective contact with the recovered, unit: 1/(person lifetime)}
  gamma: {value: 10, about: rate of falling ill, unit: 1/lifetime}
  k: {value: 12, about: recovery rate, unit: 1/lifetime}
  alpha1: {value: 0.5, about: death rate from the disease while latent, unit: 1/lifetime}
  alpha2: {value: 3, about: death rate from the disease while ill, unit: 1/lifetime}
initial: {S: 950, E: 30, I: 20, R: 0}
time: 5

scenarios:
  fewer-contacts:
    title: Fewer contacts
    about: All three contact rates are cut to 30% of their values.
    parameters: {beta1: 0.0015, beta2: 0.009, beta3: 0.00015}
  no-disease-deaths:
    title: No deaths from the disease
    about: The case to which the paper confines its global analysis.
    parameters: {alpha1: 0, alpha2: 0}

variants:
  original:
    title: The model in years, equations (1)–(4)
    equations:
      S: A - beta10*S*E - beta20*S*I - beta30*S*R - mu*S
      E: beta10*S*E + beta20*S*I + beta30*S*R - gamma0*E - (mu + alpha10)*E
      I: gamma0*E - k0*I - (mu + alpha20)*I
      R: k0*I - mu*R
    infected: [E, I, R]
    parameters:
      beta10: {value: 0.0001, about: rate of effective contact with the latent, unit: 1/(person year)}
      beta20: {value: 0.0006, about: rate of effective contact with the ill, unit: 1/(person year)}
      beta30: {value: 0.00001, about: rate of effective contact with the recovered, unit: 1/(person year)}
      gamma0: {value: 0.2, about: rate of falling ill, unit: 1/year}
      k0: {value: 0.24, about: recovery rate, unit: 1/year}
      alpha10: {value: 0.01, about: death rate from the disease while latent, unit: 1/year}
      alpha20: {value: 0.06, about: death rate from the disease while ill, unit: 1/year}
    initial: {S: 950, E: 30, I: 20, R: 0}
    time: 250
  total:
    title: The model in E, I, R and the total N, equations (9)–(12)
    equations:
      E: (beta1*E + beta2*I + beta3*R)*(N - E - I - R) - delta*E
      I: gamma*E - omega*I
      R: k*I - R
      N: A/mu - N - alpha1*E - alpha2*I
    definitions:
      delta: 1 + gamma + alpha1
      omega: 1 + k + alpha2
    infected: [E, I, R]
    initial: {E: 30, I: 20, R: 0, N: 1000}
