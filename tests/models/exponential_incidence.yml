title: SEI with logistic growth, in which news of cases lowers contact
equations:
  S: b*S*(1 - S/K) - beta*exp(-m*I)*S*I
  E: beta*exp(-m*I)*S*I - (c + d)*E
  I: c*E - gamma*I
infected: [E, I]
parameters:
  b: 0.2
  K: 1000
  beta: {value: 0.0004, range: [0.00001, 0.002]}
  m: 0.01
  c: 0.2
  d: 0.02
  gamma: 0.1
initial: {S: 900, E: 10, I: 5}
time: 400
illustrative: true
