OPENQASM 2.0;
include "qelib1.inc";
opaque delay(t) a;
gate g(x, y) a, b { u3(x, -y^2, pi*0.5) a; CX a, b; barrier a; }
qreg q[2];
qreg r[2];
creg c[2];
reset q;
h q;
g(sin(1), 2e-1) q, r;
rccx q[0], r[1], q[1];
cswap r[0], q[0], q[1];
measure q -> c;
