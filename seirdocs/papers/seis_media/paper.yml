title: SEIS epidemic with media coverage
original_title: Analisis Dinamik Model Epidemi SEIS dengan Dampak Media
source: Nungky Hendarti, undergraduate thesis, Universitas Brawijaya, Malang, 2018
citation:
  type: thesis
  author: Hendarti, Nungky
  title: Analisis Dinamik Model Epidemi SEIS dengan Dampak Media
  school: Program Studi Matematika, Universitas Brawijaya
  address: Malang
  year: 2018
  note: Skripsi (undergraduate thesis), in Indonesian
about: >-
  Recovery gives no immunity. Everyone sends messages about the disease, and the more messages
  there are, the less it is transmitted.

equations:
  S: A + gamma*I - beta*S*I*exp(-alpha*M) - alpha1*S
  E: beta*S*I*exp(-alpha*M) - rho*E - alpha1*E
  I: rho*E - gamma*I - (alpha1 + alpha2)*I
  M: mu1*S + mu2*E + mu3*I - tau*M
definitions:
  N: S + E + I
infected: [E, I]
labels:
  S: susceptible
  E: exposed
  I: infectious
  M: media messages
  N: population

# Table 3.1, which is Simulation I. The thesis gives no units, ranges or time spans.
parameters:
  A: {value: 0.8, about: births per unit time}
  alpha: {value: 0.08, about: effect of a message on transmission}
  alpha1: {value: 0.6, about: natural death rate}
  alpha2: {value: 0.02, about: death rate from the disease}
  beta: {value: 0.8, about: transmission rate with no messages}
  gamma: {value: 0.7, about: recovery rate}
  rho: {value: 0.09, about: rate of becoming infectious}
  tau: {value: 0.6, about: rate at which messages go out of date}
  mu1: {value: 0.99, about: rate at which a susceptible person sends messages}
  mu2: {value: 0.4, about: rate at which an exposed person sends messages}
  mu3: {value: 0.8, about: rate at which an infectious person sends messages}
initial: {S: 3.5, E: 2, I: 3, M: 6}
time: 15

scenarios:
  simulation-2:
    title: Simulation II as used
    about: The values listed in Section 3.4.2, but with ρ = 0.4 as in its worked coefficients.
    parameters: {alpha: 0.091, alpha1: 0.2, mu1: 0.2, mu2: 0.8, rho: 0.4, gamma: 0.006}
    time: 40
  simulation-2-printed:
    title: Simulation II as printed
    about: The values listed in Section 3.4.2, with ρ = 0.09.
    parameters: {alpha: 0.091, alpha1: 0.2, mu1: 0.2, mu2: 0.8, rho: 0.09, gamma: 0.006}
    time: 40
  simulation-3:
    title: Simulation III as used
    about: The two changes of Section 3.4.3, made to Simulation II as used.
    parameters:
      {alpha: 0.091, alpha1: 0.2, mu1: 0.8, mu2: 0.8, rho: 0.4, gamma: 0.006, beta: 0.13}
    time: 600
  simulation-3-printed:
    title: Simulation III as printed
    about: The two changes of Section 3.4.3, made to Table 3.1.
    parameters: {beta: 0.13, mu1: 0.8}
    time: 15
  bistable:
    title: Bistable example (ours)
    about: Not in the thesis. Most messages come from the susceptible.
    parameters:
      {alpha: 0.5, alpha1: 0.2, beta: 0.9, gamma: 0.006, rho: 0.4, mu1: 0.8, mu2: 0.1, mu3: 0.1}
    time: 100
  oscillating:
    title: Oscillating example (ours)
    about: Not in the thesis. Most messages come from the infectious, and they last long.
    parameters:
      A: 1
      alpha: 0.1
      alpha1: 0.005
      alpha2: 0.05
      beta: 2
      gamma: 0.005
      rho: 0.05
      tau: 0.03
      mu1: 0.001
      mu2: 0.01
      mu3: 1
    time: 1500
  oscillating-below-threshold:
    title: Oscillation below the threshold (ours)
    about: Not in the thesis. Both endemic equilibria are unstable, and the disease still persists.
    parameters:
      A: 1
      alpha: 0.7
      alpha1: 0.04
      alpha2: 0.04
      beta: 300
      gamma: 0.02
      rho: 0.02
      tau: 1
      mu1: 0.6
      mu2: 0.02
      mu3: 3.15
    initial: {S: 6, E: 13, I: 2.7, M: 12}
    time: 1500
