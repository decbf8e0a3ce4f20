title: SIR in two towns with travel
equations:
  S1: A1 - beta1*S1*I1/N1 - mu*S1 + m*(S2 - S1)
  I1: beta1*S1*I1/N1 - (mu + gamma + alpha)*I1 + k*(I2 - I1)
  R1: gamma*I1 - mu*R1 + m*(R2 - R1)
  S2: A2 - beta2*S2*I2/N2 - mu*S2 + m*(S1 - S2)
  I2: beta2*S2*I2/N2 - (mu + gamma + alpha)*I2 + k*(I1 - I2)
  R2: gamma*I2 - mu*R2 + m*(R1 - R2)
definitions:
  N1: S1 + I1 + R1
  N2: S2 + I2 + R2
infected: [I1, I2]
parameters:
  A1: 20
  A2: 10
  beta1: {value: 0.5, range: [0.05, 1]}
  beta2: 0.15
  mu: 0.02
  gamma: 0.2
  alpha: 0.01
  m: 0.05
  k: 0.01
initial: {S1: 800, I1: 10, R1: 0, S2: 700, I2: 0, R2: 0}
time: 300
illustrative: true
