OPENQASM 3;
qubit[2] q;
array[int[8], 2, 2] a = {{1, 2}, {3, -4}};
def total(readonly array[int[8], #dim = 1] v) -> int {
  int sum;
  for int each in v { if (each < 0) continue; sum += each; }
  return sum;
}
uint[4] n = ~uint[4](total(a[1])) << 1;
bit[4] b = "1010";
while (n > 2 && !false) { n[0:1] = b[2:3]; n >>= 1; }
duration d = durationof({ x q[0]; });
switch (popcount(rotl(b, 1))) { case 1, 2 { rx(n)[d] q[0]; } default { nop q; } }
end;
