OPENQASM 3;
h $0;
cnot $0, $1;
#pragma braket noise depolarizing(0.1) $0
#pragma braket noise two_qubit_dephasing(0.2) $1, $0
#pragma braket noise kraus([[1, 0], [0, 0.8]], [[0, 0.6im], [0, 0]]) $1
