# Shapes of model from the literature. The equations are recalled and the values illustrative.
# Each is a model file with `expect`: the stability of its equilibria, and a diagram's points.
---
title: malaria with density dependence
equations:
  Sh: Lh + psi*Nh + rho*Rh - lh*Sh - fh*Sh
  Eh: lh*Sh - nuh*Eh - fh*Eh
  Ih: nuh*Eh - (gam + delta)*Ih - fh*Ih
  Rh: gam*Ih - rho*Rh - fh*Rh
  Sv: psiv*Nv - lv*Sv - fv*Sv
  Ev: lv*Sv - nuv*Ev - fv*Ev
  Iv: nuv*Ev - fv*Iv
definitions:
  Nh: Sh+Eh+Ih+Rh
  Nv: Sv+Ev+Iv
  fh: m1h + m2h*Nh
  fv: m1v + m2v*Nv
  lh: sv*sh*bhv*Iv/(sv*Nv + sh*Nh)
  lv: sv*sh*(bvh*Ih + bt*Rh)/(sv*Nv + sh*Nh)
infected: [Eh, Ih, Ev, Iv]
parameters: {Lh: 3.285e-2, psi: 7.666e-5, psiv: 0.4, sv: 0.6, sh: 18, bhv: 0.02,
  bvh: 0.8333, bt: 0.08333, nuh: 0.08333, nuv: 0.1, gam: 3.704e-3,
  delta: 3.454e-4, rho: 1.46e-2, m1h: 4.212e-5, m2h: 1e-7, m1v: 0.1429,
  m2v: 2.279e-4}
initial: {Sh: 500, Eh: 10, Ih: 30, Rh: 0, Sv: 1000, Ev: 100, Iv: 50}
expect:
  stable: [false, true, false, true]
  vary: [sv, 0.1, 1]
  points: [fold, transcritical]
---
title: malaria that can wipe out its hosts
equations:
  Sh: lh*Nh + bh*Rh + rh*Ih - fh*Sh - cvh*a*Iv*Sh/Nh
  Eh: cvh*a*Iv*Sh/Nh - (nh + fh)*Eh
  Ih: nh*Eh - (rh + ah + gh + fh)*Ih
  Rh: ah*Ih - (bh + fh)*Rh
  Sv: lv*Nv - fv*Sv - a*(chv*Ih + ct*Rh)*Sv/Nh
  Ev: a*(chv*Ih + ct*Rh)*Sv/Nh - (nv + fv)*Ev
  Iv: nv*Ev - fv*Iv
definitions:
  Nh: Sh+Eh+Ih+Rh
  Nv: Sv+Ev+Iv
  fh: m1 + m2*Nh
  fv: v1 + v2*Nv
infected: [Eh, Ih, Rh, Ev, Iv]
parameters: {lh: 1e-4, bh: 0.0146, rh: 0.008, cvh: 0.1, a: 0.3, nh: 0.08, ah: 0.003,
  gh: 1e-4, lv: 0.2, chv: 0.5, ct: 0.05, nv: 0.1, m1: 4e-5, m2: 6e-9, v1: 0.1,
  v2: 2e-6}
initial: {Sh: 9000, Eh: 0, Ih: 10, Rh: 0, Sv: 50000, Ev: 0, Iv: 0}
expect:
  stable: [false, false, false]
  vary: [a, 0, 1]
  points: [transcritical, fold]
---
title: dengue with a backward bifurcation
equations:
  Sh: Ph - lh*Sh - mh*Sh
  Eh: lh*Sh - (sh+mh)*Eh
  Ih: sh*Eh - (th+mh+dh)*Ih
  Rh: th*Ih - mh*Rh
  Sv: Pv - lv*Sv - mv*Sv
  Ev: lv*Sv - (sv+mv)*Ev
  Iv: sv*Ev - (mv+dv)*Iv
definitions:
  Nh: Sh+Eh+Ih+Rh
  lh: C*(ev*Ev+Iv)/Nh
  lv: C*(eh*Eh+Ih)/Nh
infected: [Eh, Ih, Ev, Iv]
parameters: {Ph: 10, mh: 0.0195, sh: 0.53, th: 0.2, dh: 0.99, Pv: 30, mv: 0.06, sv: 0.2,
  dv: 0.0057, C: 0.48, ev: 0.98, eh: 0.99}
initial: {Sh: 500, Eh: 10, Ih: 10, Rh: 0, Sv: 500, Ev: 10, Iv: 10}
expect:
  stable: [false, true]
  vary: [C, 0.01, 1]
  points: [fold, transcritical]
---
title: vectors with an aquatic stage
equations:
  A: phi*(1 - A/K)*(Sv+Ev+Iv) - (eta+ma)*A
  Sv: eta*A - B*bm*Ih*Sv/N - mv*Sv
  Ev: B*bm*Ih*Sv/N - (mv+nv)*Ev
  Iv: nv*Ev - mv*Iv
  Sh: mh*N - B*bh*Iv*Sh/N - mh*Sh
  Eh: B*bh*Iv*Sh/N - (nh+mh)*Eh
  Ih: nh*Eh - (g+mh)*Ih
  Rh: g*Ih - mh*Rh
infected: [Ev, Iv, Eh, Ih]
parameters: {phi: 6, K: 1440000, eta: 0.08, ma: 0.25, B: 1, bm: 0.375, bh: 0.375, N: 480000,
  mv: 0.09, nv: 0.09, mh: 3.86e-5, nh: 0.25, g: 0.333}
initial: {A: 1440000, Sv: 2880000, Ev: 0, Iv: 0, Sh: 479350, Eh: 216, Ih: 434, Rh: 0}
expect:
  stable: [false, false, true]
  vary: [mv, 0.01, 2]
  points: [transcritical, transcritical]
---
title: hepatitis in 2e11 cells
equations:
  T: s + r*T*(1 - (T+I)/K) - d*T - b*T*V
  I: b*T*V - a*I
  V: p*I - c*V
infected: [I, V]
parameters: {s: 1e3, r: 0.5, K: 2e11, d: 0.0039, b: 1e-13, a: 0.0693, p: 200, c: 0.693}
initial: {T: 2e11, I: 0, V: 1}
expect:
  stable: [false, false]
  vary: [b, 0, 1.0e-12]
  points: [transcritical, hopf]
---
title: virus with two immune responses
equations:
  x: l - d*x - b*x*v
  y: b*x*v - a*y - p*y*z
  v: k*y - u*v - q*v*w
  w: g*v*w - h*w
  z: c*y*z - e*z
infected: [y, v]
parameters: {l: 1e5, d: 0.1, b: 2e-7, a: 0.5, p: 1, k: 100, u: 5, q: 1, g: 1e-6, h: 0.1,
  c: 1e-5, e: 0.1}
initial: {x: 1e6, y: 0, v: 1, w: 1, z: 1}
expect:
  stable: [false, true, false, false, false]
  vary: [b, 0, 1.0e-06]
  points: [transcritical, transcritical, transcritical, transcritical]
---
title: resistant tuberculosis
equations:
  S: L - b1*S*I1/N - b2*S*I2/N - m*S
  L1: b1*S*I1/N - (m+k1+r1)*L1 + p*r2*I1 + bt*T*I1/N - b2*L1*I2/N
  I1: k1*L1 - (m+d1+r2)*I1
  T: r1*L1 + (1-p-q)*r2*I1 - bt*T*I1/N - b2*T*I2/N - m*T
  L2: q*r2*I1 - (m+k2)*L2 + b2*(S+L1+T)*I2/N
  I2: k2*L2 - (m+d2)*I2
definitions:
  N: S+L1+I1+T+L2+I2
infected: [L1, I1, L2, I2]
parameters: {L: 500, b1: 13, bt: 9, b2: 0.029, m: 0.0143, k1: 0.5, k2: 1, r1: 2, r2: 1,
  p: 0.4, q: 0.1, d1: 0.01, d2: 0.02}
initial: {S: 19000, L1: 9000, I1: 1000, T: 250, L2: 500, I2: 250}
expect:
  stable: [false, true]
  vary: [b2, 0, 0.5]
  points: [transcritical, transcritical]
---
title: exogenous reinfection
equations:
  S: L - b*S*I/N - m*S
  E: b*S*I/N - p*b*E*I/N - (m+k)*E + s*b*T*I/N
  I: p*b*E*I/N + k*E - (m+r+d)*I
  T: r*I - s*b*T*I/N - m*T
definitions:
  N: S+E+I+T
infected: [E, I]
parameters: {L: 417, b: 7.5, m: 0.016, p: 0.4, k: 0.005, s: 0.9, r: 2, d: 0.1}
initial: {S: 20000, E: 4000, I: 200, T: 0}
expect:
  stable: [true]
  vary: [b, 1, 15]
  points: [fold, transcritical]
---
title: superinfection
equations:
  S: L - b1*S*I1 - b2*S*I2 - m*S
  I1: b1*S*I1 - (m+a1)*I1 - s*b2*I1*I2
  I2: b2*S*I2 + s*b2*I1*I2 - (m+a2)*I2
infected: [I1, I2]
parameters: {L: 1, b1: 0.5, b2: 0.4, m: 0.1, a1: 0.1, a2: 0.9, s: 1.1}
initial: {S: 10, I1: 0.1, I2: 0.1}
expect:
  stable: [false, false, true, false]
  vary: [b2, 0, 3]
  points: [transcritical, transcritical, transcritical]
---
title: two dengue strains in ten states
equations:
  S: m*N - (l1+l2)*S - m*S
  I1: l1*S - (g+m)*I1
  I2: l2*S - (g+m)*I2
  R1: g*I1 - (al+m)*R1
  R2: g*I2 - (al+m)*R2
  S1: al*R1 - l2*S1 - m*S1
  S2: al*R2 - l1*S2 - m*S2
  I12: l2*S1 - (g+m)*I12
  I21: l1*S2 - (g+m)*I21
  R: g*(I12+I21) - m*R
definitions:
  l1: b*(I1+phi*I21)/N
  l2: b*(I2+phi*I12)/N
infected: [I1, I2, I12, I21]
parameters: {m: 0.0153846, N: 100, g: 52, b: 104, al: 2, phi: 0.05}
initial: {S: 70, I1: 0.02, I2: 0.01, R1: 0, R2: 0, S1: 10, S2: 10, I12: 0, I21: 0,
  R: 9.97}
expect:
  stable: [false, false, false, true]
  vary: [phi, 0, 1.2]
  points: [hopf]
---
title: two patches with standard incidence
equations:
  S0: 10 - b*1.0*S0*I0/(S0+I0+R0) - m*S0 + tr*(S1 - S0)
  I0: b*1.0*S0*I0/(S0+I0+R0) - (g+d)*I0 - m*I0 + q*tr*(I1 - I0)
  R0: g*I0 - m*R0 + tr*(R1 - R0)
  S1: 11 - b*1.3*S1*I1/(S1+I1+R1) - m*S1 + tr*(S0 - S1)
  I1: b*1.3*S1*I1/(S1+I1+R1) - (g+d)*I1 - m*I1 + q*tr*(I0 - I1)
  R1: g*I1 - m*R1 + tr*(R0 - R1)
infected: [I0, I1]
parameters: {b: 0.3, g: 0.1, d: 0.01, m: 0.01, tr: 0.02, q: 0.5}
initial: {S0: 990, I0: 10, R0: 0, S1: 990, I1: 10, R1: 0}
expect:
  stable: [false, true]
  vary: [b, 0, 1]
  points: [transcritical]
---
title: closed SIS on two patches
equations:
  S1: -b1*S1*I1/(S1+I1) + g1*I1 + dS*(S2-S1)
  I1: b1*S1*I1/(S1+I1) - g1*I1 + dI*(I2-I1)
  S2: -b2*S2*I2/(S2+I2) + g2*I2 + dS*(S1-S2)
  I2: b2*S2*I2/(S2+I2) - g2*I2 + dI*(I1-I2)
infected: [I1, I2]
parameters: {b1: 0.5, b2: 0.1, g1: 0.2, g2: 0.3, dS: 0.1, dI: 0.05}
initial: {S1: 40, I1: 10, S2: 50, I2: 0}
expect:
  stable: [false, true]
  vary: [b1, 0, 1]
  points: [transcritical]
---
title: fox rabies
equations:
  S: (a-d)*S - gam*S*(S+E+I) - b*S*I
  E: b*S*I - (s + d + gam*(S+E+I))*E
  I: s*E - (al + d + gam*(S+E+I))*I
definitions:
  gam: (a-d)/K
infected: [E, I]
parameters: {a: 1, K: 2, b: 79.69, s: 13, d: 0.5, al: 73}
initial: {S: 2, E: 0, I: 0.01}
expect:
  stable: [false, false, true]
  vary: [K, 0.1, 20]
  points: [transcritical, hopf]
---
title: disease in the prey
equations:
  S: r*S*(1 - (S+I)/K) - b*S*I
  I: b*S*I - c*I - p*I*Y/(h + I)
  Y: e*p*I*Y/(h + I) - d*Y
infected: [I]
parameters: {r: 3, K: 45, b: 0.06, c: 0.24, p: 0.5, h: 15, e: 0.4, d: 0.09}
initial: {S: 30, I: 10, Y: 15}
expect:
  stable: [false, false, true, false]
  vary: [b, 0, 0.3]
  points: [transcritical, transcritical, transcritical]
---
title: disease in the predator
equations:
  X: r*X*(1 - X/K) - a*X*(S+I)/(h+X)
  S: e*a*X*(S+I)/(h+X) - m*S - b*S*I
  I: b*S*I - (m+u)*I
infected: [I]
parameters: {r: 1, K: 1, a: 1, h: 0.6, e: 1, m: 0.3, u: 0.1, b: 1.2}
initial: {X: 0.5, S: 0.5, I: 0.1}
expect:
  stable: [false, false, false, true]
  vary: [K, 0.1, 5]
  points: [transcritical, transcritical, hopf, hopf]
---
title: hosts with an Allee effect
equations:
  P: r*(1-P)*(P-u)*P - a*I
  I: (-a - d - r*u + (s-1)*P - s*I)*I
infected: [I]
parameters: {r: 0.2, u: 0.1, a: 0.1, d: 0.25, s: 2.5}
initial: {P: 1, I: 0.01}
expect:
  stable: [true, false, false, true]
  vary: [s, 1, 6]
  points: [transcritical, hopf, transcritical]
---
title: two strains with media coverage
equations:
  S: L - b1*exp(-a*I1)*S*I1 - b2*S*I2/(1+k*I2) - m*S
  I1: b1*exp(-a*I1)*S*I1 - (m+g1)*I1
  I2: b2*S*I2/(1+k*I2) - (m+g2)*I2
  R: g1*I1 + g2*I2 - m*R
infected: [I1, I2]
parameters: {L: 10, m: 0.02, b1: 0.002, b2: 0.0015, a: 0.03, k: 0.05, g1: 0.2, g2: 0.15}
initial: {S: 490, I1: 5, I2: 5, R: 0}
expect:
  stable: [false, false, false, true]
  vary: [b2, 0, 0.01]
  points: [transcritical, transcritical, transcritical]
---
title: nonmonotone incidence
equations:
  I: I^2*(A - I - R)/(1 + p*I^2) - m*I
  R: q*I - R
infected: [I]
parameters: {A: 10.02, p: 0.2, m: 4, q: 3.6}
initial: {I: 1, R: 1}
expect:
  stable: [true, false, true]
  vary: [A, 5, 20]
  points: [fold, hopf]
---
title: a fractional power
equations:
  S: L - b*I^1.5*S - m*S
  I: b*I^1.5*S - (g+m)*I
  R: g*I - m*R
infected: [I]
parameters: {L: 1, b: 0.05, m: 0.02, g: 0.2}
initial: {S: 40, I: 10, R: 0}
expect:
  stable: [true, false, true]
  vary: [b, 0, 0.1]
  points: [fold, hopf]
---
title: a power below one
equations:
  S: L - b*I^p*S - m*S
  E: b*I^p*S - (e+m)*E
  I: e*E - (g+m)*I
infected: [E, I]
parameters: {L: 1, b: 0.05, m: 0.02, g: 0.2, e: 0.3, p: 0.9}
initial: {S: 40, E: 0, I: 10}
expect:
  stable: [false, true]
  vary: [b, 0, 0.1]
  points: []
---
title: theta-logistic hosts
equations:
  S: r*S*(1 - (S/K)^th) - b*S*I/(1+a*S)
  I: b*S*I/(1+a*S) - d*I
infected: [I]
parameters: {r: 0.5, K: 100, th: 1.5, a: 0.05, b: 0.03, d: 0.3}
initial: {S: 50, I: 1}
expect:
  stable: [false, false, false]
  vary: [K, 1, 200]
  points: [transcritical, hopf]
---
title: vertical transmission
equations:
  S: b - l*I*S - p*b*E - q*b*I - b*S
  E: l*I*S + p*b*E + q*b*I - (e+b)*E
  I: e*E - (g+b)*I
  R: g*I - b*R
infected: [E, I]
parameters: {b: 0.05, l: 0.6, p: 0.2, q: 0.4, e: 0.3, g: 0.2}
initial: {S: 0.9, E: 0, I: 0.1, R: 0}
expect:
  stable: [false, true]
  vary: [l, 0, 2]
  points: [transcritical]
---
title: leaky vaccine with waning immunity
equations:
  S: (1-al)*d - d*S - b*S*I - phi*S + th*V + nu*R
  I: b*S*I + s*b*V*I - (d+g)*I
  R: g*I - (d+nu)*R
  V: al*d + phi*S - (d+th)*V - s*b*V*I
infected: [I]
parameters: {al: 0.9, d: 3.65e-5, b: 0.4, phi: 0.05, th: 5.5e-4, nu: 0.0323, s: 0.1,
  g: 0.0476}
initial: {S: 0.5, I: 0.1, R: 0, V: 0.4}
expect:
  stable: [true, false, true]
  vary: [s, 0, 0.3]
  points: [fold, transcritical]
---
title: vaccination without a susceptible state
equations:
  I: b*(N - I - (1-s)*V)*I/N - (m+c)*I
  V: phi*(N - I - V) - s*b*V*I/N - (m+th)*V
infected: [I]
parameters: {N: 1000, b: 3, s: 0.1, m: 0.01, c: 1, phi: 0.1, th: 0.01}
initial: {I: 10, V: 0}
expect:
  stable: [true, false, true]
  vary: [b, 1, 8]
  points: [fold, transcritical]
---
title: treatment capacity
equations:
  S: A - d*S - l*S*I
  I: l*S*I - (d+g+e)*I - min(r*I, r*I0)
  R: g*I + min(r*I, r*I0) - d*R
infected: [I]
parameters: {A: 60, d: 0.8, l: 0.03, g: 0.01, e: 0.01, r: 1.5, I0: 4}
initial: {S: 60, I: 15, R: 0}
expect:
  stable: [true, false, true]
  vary: [l, 0.005, 0.06]
  points: [fold, transcritical, fold]
---
title: hospital beds
equations:
  S: A - d*S - b*S*I/N
  I: b*S*I/N - (d+nu)*I - u*I
  R: u*I - d*R
definitions:
  N: S+I+R
  u: m0 + (m1-m0)*h/(I+h)
infected: [I]
parameters: {A: 20, d: 0.1, nu: 1, m0: 10, m1: 10.45, b: 11.5, h: 0.022}
initial: {S: 195, I: 0.05, R: 4}
expect:
  stable: [true, false, true]
  vary: [h, 0.001, 0.2]
  points: [hopf, hopf, fold]
---
title: closed SIS of 1e8
equations:
  S: -b*S*I + g*I
  I: b*S*I - g*I
infected: [I]
parameters: {b: 3e-9, g: 0.1}
initial: {S: 99999990, I: 10}
expect:
  stable: [false, true]
  vary: [b, 0, 1.0e-08]
  points: [transcritical]
---
title: immune boosting
equations:
  S: m - b*S*I + 2*k*W - m*S
  I: b*S*I - (g+m)*I
  R: g*I - 2*k*R + nu*b*I*W - m*R
  W: 2*k*R - 2*k*W - nu*b*I*W - m*W
infected: [I]
parameters: {m: 0.0125, b: 260, g: 17, k: 0.1, nu: 1}
initial: {S: 0.1, I: 0.001, R: 0.8, W: 0.099}
expect:
  stable: [false, true]
  vary: [nu, 0, 100]
  points: [hopf, hopf]
---
title: quarantine
equations:
  S: m - b*S*I/(S+I+R) - m*S
  I: b*S*I/(S+I+R) - (m+g)*I
  Q: g*I - (m+x)*Q
  R: x*Q - m*R
infected: [I, Q]
parameters: {m: 0.0002, b: 4, g: 1, x: 0.3}
initial: {S: 0.25, I: 0.0002, Q: 0, R: 0.7498}
expect:
  stable: [false, true]
  vary: [x, 5.0e-04, 2]
  points: [hopf, hopf]
---
title: no transmission
equations:
  S: L - b*S*I - m*S
  I: b*S*I - (g+m)*I
  R: g*I - m*R
infected: [I]
parameters: {L: 10, m: 0.01, b: 0, g: 0.1}
initial: {S: 990, I: 10, R: 0}
expect:
  stable: [true]
  vary: [b, 0, 0.001]
  points: [transcritical]
---
title: measles in 1e8 people
equations:
  S: L - b*S*I - m*S
  E: b*S*I - (s+m)*E
  I: s*E - (g+m+d)*I
  R: g*I - m*R
parameters: {L: 3900, m: 3.9e-5, b: 1.5e-8, s: 0.125, g: 0.2, d: 1e-6}
initial: {S: 1e7, E: 100, I: 100, R: 9e7}
expect:
  stable: [false, true]
  vary: [b, 0, 1.0e-07]
  points: [transcritical]
---
title: West Nile virus in twelve states
equations:
  Sm: Lm - lm*Sm - mm*Sm
  Em: lm*Sm - (km+mm)*Em
  Im: km*Em - mm*Im
  Sb: Lb - lb*Sb - mb*Sb
  Eb: lb*Sb - (kb+mb)*Eb
  Ib: kb*Eb - (mb+db+gb)*Ib
  Rb: gb*Ib - mb*Rb
  S: Lh - lh*S - mh*S
  E: lh*S - (kh+mh)*E
  I: kh*E - (dl+mh+g)*I
  H: dl*I - (dh+ta+mh)*H
  R: ta*H + g*I - mh*R
definitions:
  T: Sb+Eb+Ib+Rb+S+E+I+H+R
  lm: a*b1*Ib/T
  lb: a*b2*Im/T
  lh: a*b3*Im/T
infected: [Em, Im, Eb, Ib, E, I, H]
parameters: {Lm: 5000, mm: 0.06, km: 0.1, Lb: 10, mb: 0.001, kb: 0.5, db: 0.1, gb: 0.2,
  Lh: 1, mh: 4e-5, kh: 0.2, dl: 0.01, g: 0.07, dh: 0.005, ta: 0.07, a: 0.5,
  b1: 0.16, b2: 0.88, b3: 0.88}
initial: {Sm: 80000, Em: 0, Im: 100, Sb: 10000, Eb: 0, Ib: 0, Rb: 0, S: 25000, E: 0,
  I: 0, H: 0, R: 0}
expect:
  stable: [true]
  vary: [a, 0, 2]
  points: [transcritical]
---
title: twelve stages
equations:
  S: m - b*S*(I1+I2+I3+I4) - m*S + 4*w*R4
  E1: b*S*(I1+I2+I3+I4) - (3*s+m)*E1
  E2: 3*s*E1 - (3*s+m)*E2
  E3: 3*s*E2 - (3*s+m)*E3
  I1: 3*s*E3 - (4*g+m)*I1
  I2: 4*g*I1 - (4*g+m)*I2
  I3: 4*g*I2 - (4*g+m)*I3
  I4: 4*g*I3 - (4*g+m)*I4
  R1: 4*g*I4 - (4*w+m)*R1
  R2: 4*w*R1 - (4*w+m)*R2
  R3: 4*w*R2 - (4*w+m)*R3
  R4: 4*w*R3 - (4*w+m)*R4
parameters: {m: 4e-5, b: 0.6, s: 0.3, g: 0.2, w: 0.003}
initial: {S: 0.99, E1: 0.01, E2: 0, E3: 0, I1: 0, I2: 0, I3: 0, I4: 0, R1: 0, R2: 0,
  R3: 0, R4: 0}
expect:
  stable: [false, true]
  vary: [b, 0, 5]
  points: [transcritical, hopf, hopf]
---
title: an isola with a Hopf point
equations:
  S: f*(1-S) - S*I^2
  I: S*I^2 - (f+k)*I
infected: [I]
parameters: {f: 0.04, k: 0.055}
initial: {S: 0.5, I: 0.3}
expect:
  stable: [true, false, true]
  vary: [f, 0, 0.3]
  points: [fold, hopf, fold]
---
title: imitation of vaccinators
equations:
  S: m*(1-x) - b*S*I - m*S
  I: b*S*I - (g+m)*I
  x: k*x*(1-x)*(w*I - 1)
infected: [I]
parameters: {m: 5.5e-5, b: 1, g: 0.1, k: 0.001, w: 5000}
initial: {S: 0.05, I: 0.0001, x: 0.9}
expect:
  stable: [false, false, false, false]
  vary: [w, 100, 20000]
  points: [transcritical, hopf]
---
title: growth that only disease checks
equations:
  S: b*N - d*S - be*S*I + w*R
  I: be*S*I - (d+a+g)*I
  R: g*I - (d+w)*R
definitions:
  N: S+I+R
infected: [I]
parameters: {b: 0.03, d: 0.02, be: 0.006, a: 0.1, g: 0.1, w: 0.05}
initial: {S: 900, I: 100, R: 0}
expect:
  stable: [false, true]
  vary: [a, 0, 1]
  points: []
---
title: cooperating infections
equations:
  S: L - (l1+l2)*S + g1*A + g2*B - m*S
  A: l1*S - e*l2*A + g2*C - (g1+m)*A
  B: l2*S - e*l1*B + g1*C - (g2+m)*B
  C: e*l2*A + e*l1*B - (g1+g2+m)*C
definitions:
  l1: b1*(A+C)
  l2: b2*(B+C)
infected: [A, B, C]
parameters: {L: 1, m: 0.1, g1: 1, g2: 1.2, b1: 0.1, b2: 0.11, e: 12}
initial: {S: 7, A: 1, B: 1, C: 1}
expect:
  stable: [true, false, true]
  vary: [b1, 0, 0.3]
  points: [fold, transcritical, transcritical]
