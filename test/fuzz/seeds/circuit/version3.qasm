OPENQASM 3.0;
const int[32] n = 1 << 2; /* four */
float θ = float(n) / 3 + π; // a value
qubit[n] q;
output bit[2] c;
let r = q[{3, 0}] ++ q[1:2];
gate g(k) a, b { h a; for int i in [0:1] crz(k * i) a, b; gphase(k); }
for uint i in [0:2:n - 2] { pow(0.5) @ inv @ g(θ) r[i], r[i + 1]; }
negctrl(2) @ ctrl @ pow(2**2) @ U(1, 2, 3) q[0], q[1], q[2], q[-1];
box { delay[10ns] q; }
c = measure q[:1];
