title: Virus, target cells and an immune response, stiff and at large scale
equations:
  T: s - d*T - k*T*V
  I: k*T*V - delta*I - p*I*Z
  V: n*delta*I - c*V
  Z: a*I*Z - m*Z
infected: [I, V]
parameters:
  s: 1e7
  d: 0.01
  k: {value: 2.4e-11, about: infection rate, range: [1e-12, 1e-10]}
  delta: 1
  p: 1e-4
  n: 3000
  c: 23
  a: 1e-7
  m: 0.1
initial: {T: 1e9, I: 0, V: 1000, Z: 10}
time: 400
illustrative: true
