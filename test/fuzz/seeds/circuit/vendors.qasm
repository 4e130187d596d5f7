OPENQASM 2.0;
include "hqslib1.inc";
// Qubits: [q(0, 1), q(1, 1)]
opaque Rz(lam) q;
qreg q[2];
U1q(0.3*pi, 0.2*pi) q[0];
Rxxyyzz(1, 2, 3) q[0], q[1];
ZZ q[0], q[1];
order2 q[0], q[1];
ms(1, 2, 3) q[1], q[0];
gpi2(1) q[1];
