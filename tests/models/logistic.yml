title: A fatal infection in a population with logistic growth
equations:
  S: r*S*(1 - (S + I)/K) - beta*S*I/(1 + a*S)
  I: beta*S*I/(1 + a*S) - d*I
infected: [I]
parameters:
  r: 1
  K: {value: 50, about: carrying capacity, range: [5, 300]}
  beta: 0.1
  a: 0.1
  d: 0.6
initial: {S: 40, I: 2}
time: 200
illustrative: true
