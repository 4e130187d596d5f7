OPENQASM 3; h $1; cx $1, $0; bit c = measure $0;
