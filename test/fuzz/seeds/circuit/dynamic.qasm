OPENQASM 3;
qubit[2] q;
bit[2] c;
def read(qubit a) -> bit { return measure a; }
h q;
c[0] = read(q[0]);
if (c == 1) { reset q[1]; } else c[1] = !c[0];
rx(c[0] * pi / 2) q[1];
measure q[1] -> c[0];
