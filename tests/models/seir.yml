title: SEIR with births and deaths
equations:
  S: Lambda - beta*S*I/N - mu*S
  E: beta*S*I/N - (sigma + mu)*E
  I: sigma*E - (gamma + mu)*I
  R: gamma*I - mu*R
definitions:
  N: S + E + I + R
infected: [E, I]
parameters:
  Lambda: 10
  beta: {value: 0.5, about: transmission rate, unit: 1/day, range: [0, 2]}
  sigma: 0.2
  gamma: 0.1
  mu: 0.01
initial: {S: 990, E: 0, I: 10, R: 0}
time: 200
illustrative: true
