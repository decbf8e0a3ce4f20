title: SEIR hosts and SEI mosquitoes, both with density-dependent deaths
equations:
  Sh: Lambda + psi*Nh + rho*Rh - b*beta_h*Sh*Iv/Nh - (mu1 + mu2*Nh)*Sh
  Eh: b*beta_h*Sh*Iv/Nh - (nu_h + mu1 + mu2*Nh)*Eh
  Ih: nu_h*Eh - (gamma + delta + mu1 + mu2*Nh)*Ih
  Rh: gamma*Ih - (rho + mu1 + mu2*Nh)*Rh
  Sv: psi_v*Nv - b*beta_v*Sv*Ih/Nh - (m1 + m2*Nv)*Sv
  Ev: b*beta_v*Sv*Ih/Nh - (nu_v + m1 + m2*Nv)*Ev
  Iv: nu_v*Ev - (m1 + m2*Nv)*Iv
definitions:
  Nh: Sh + Eh + Ih + Rh
  Nv: Sv + Ev + Iv
infected: [Eh, Ih, Ev, Iv]
parameters:
  Lambda: 0.033
  psi: 1.1e-4
  rho: 5.5e-4
  b: {value: 0.5, about: bites per mosquito and day, range: [0.01, 1]}
  beta_h: 0.022
  beta_v: 0.48
  nu_h: 0.1
  nu_v: 0.091
  gamma: 0.0035
  delta: 9e-5
  mu1: 1.6e-5
  mu2: 3e-7
  psi_v: 0.13
  m1: 0.033
  m2: 2e-5
initial: {Sh: 500, Eh: 10, Ih: 30, Rh: 0, Sv: 4000, Ev: 100, Iv: 50}
time: 2000
illustrative: true
