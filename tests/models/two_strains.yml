title: Two strains, of which the first can take over hosts from the second
equations:
  S: b - b*S + gamma1*I1 + gamma2*I2 - (beta1*I1 + beta2*I2)*S
  I1: beta1*I1*S - (b + gamma1)*I1 + nu*I1*I2
  I2: beta2*I2*S - (b + gamma2)*I2 - nu*I1*I2
infected: [I1, I2]
parameters:
  b: 0.1
  beta1: {value: 0.5, range: [0.05, 2]}
  beta2: 1.2
  gamma1: 0.3
  gamma2: 0.2
  nu: 0.8
initial: {S: 0.98, I1: 0.01, I2: 0.01}
time: 200
illustrative: true
