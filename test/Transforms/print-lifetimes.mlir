// RUN: tn-opt %s -tn-print-lifetimes | FileCheck %s

// Inputs are %0 to %4, and the steps %6 to %9.
// CHECK: stem: {{.*}}{{%6 %7 %8|%8 %7 %6}}
// CHECK-NEXT: lifetime of long: %0 %4 %6 %7 %8{{$}}
// CHECK-NEXT: lifetime of a: %0 %2 %6{{$}}
// CHECK-NEXT: lifetime of b: %0 %1{{$}}
// CHECK-NEXT: lifetime of c (sliced): %1 %3 %6 %7{{$}}

!t0 = !tn.tensor<[long, a, b], f32>
!g1 = !tn.tensor<[b, c, d], f32>
!t1 = !tn.tensor<[long, a, c, d], f32>
!g2 = !tn.tensor<[a, e], f32>
!t2 = !tn.tensor<[long, c, d, e], f32>
!g3 = !tn.tensor<[c, d, f], f32>
!t3 = !tn.tensor<[long, e, f], f32>
!scalar = !tn.tensor<[], f32>

tn.program version 1 {
  %t0 = tn.input 0 : !t0
  %g1 = tn.input 1 : !g1
  %g2 = tn.input 2 : !g2
  %g3 = tn.input 3 : !g3
  %end = tn.input 4 : !t3
  %0 = tn.tree slicing [c] -> !scalar {
    %t1 = tn.contract %t0, %g1 : (!t0, !g1) -> !t1
    %t2 = tn.contract %t1, %g2 : (!t1, !g2) -> !t2
    %t3 = tn.contract %t2, %g3 : (!t2, !g3) -> !t3
    %dot = tn.contract %t3, %end : (!t3, !t3) -> !scalar
    tn.yield %dot : !scalar
  }
  tn.result %0 : !scalar
}
