# A model with no claims still gets a whole report. The values are illustrative.
title: A disease carried by mosquitoes
illustrative: true

equations:
  S_h: mu_h*N_h - b*beta_h*S_h*I_v/N_h - mu_h*S_h
  I_h: b*beta_h*S_h*I_v/N_h - (gamma + mu_h)*I_h
  R_h: gamma*I_h - mu_h*R_h
  S_v: A - b*beta_v*S_v*I_h/N_h - mu_v*S_v
  I_v: b*beta_v*S_v*I_h/N_h - mu_v*I_v
infected: [I_h, I_v]

labels:
  S_h: susceptible people
  I_h: infectious people
  R_h: recovered people
  S_v: susceptible mosquitoes
  I_v: infectious mosquitoes

parameters:
  N_h: {value: 10000, about: number of people}
  A: {value: 2000, about: mosquitoes that emerge, unit: 1/day}
  b: {value: 0.5, about: bites by one mosquito, unit: 1/day}
  beta_h: {value: 0.4, about: chance that a bite infects a person, range: [0, 1]}
  beta_v: {value: 0.4, about: chance that a bite infects a mosquito, range: [0, 1]}
  gamma: {value: 1/7, about: recovery rate, unit: 1/day}
  mu_h: {value: 0.001, about: turnover of people, unit: 1/day}
  mu_v: {value: 0.1, about: death rate of mosquitoes, unit: 1/day}

initial: {S_h: 9990, I_h: 10, R_h: 0, S_v: 20000, I_v: 0}
time: 200

scenarios:
  spraying: {parameters: {mu_v: 0.3}}
