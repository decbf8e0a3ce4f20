title: SEIS with media coverage, where the disease can persist below R0 = 1
equations:
  S: A + gamma*I - beta*S*I*exp(-alpha*M) - alpha1*S
  E: beta*S*I*exp(-alpha*M) - (rho + alpha1)*E
  I: rho*E - (gamma + alpha1 + alpha2)*I
  M: mu1*S + mu2*E + mu3*I - tau*M
infected: [E, I]
parameters:
  A: 0.8
  beta: {value: 0.9, range: [0.1, 2]}
  alpha: 0.5
  alpha1: 0.2
  alpha2: 0.02
  gamma: 0.006
  rho: 0.4
  mu1: 0.8
  mu2: 0.1
  mu3: 0.1
  tau: 0.6
initial: {S: 3.5, E: 2, I: 3, M: 6}
time: 200
illustrative: true
