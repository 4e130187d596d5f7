// RUN: tn-opt %s -tn-layout -tn-plan-memory -tn-choose-blocks -tn-choose-traffic > %t
// RUN: FileCheck %s < %t
// RUN: tn-opt %t -convert-tn-to-emitc | FileCheck %s --check-prefix=LOWERED

// A product of real constants is real, but not a constant with an imaginary part.
// CHECK: tn.fuse
// CHECK: tn.contract {{.+}}, tn.real_rhs}
// CHECK-NOT: tn.real_rhs
// LOWERED: call_opaque "step_{{.+}}_real"
// LOWERED: call_opaque "step_1x2_depth2_lanes16_result"

// RUN: sed 's/tn.constant \[3[^,]*, [^,]*,/tn.constant [3.0, 1.0,/' %t \
// RUN:   | not tn-opt -convert-tn-to-emitc 2>&1 | FileCheck %s --check-prefix=UNTRUE
// UNTRUE: error: 'tn.contract' op has 'tn.real_rhs', but its right operand is not

!in = !tn.tensor<[p:4, a, l:16], complex<f32>>
!out = !tn.tensor<[p:4, c, l:16], complex<f32>>
!a = !tn.tensor<[a], complex<f32>>
!b = !tn.tensor<[b], complex<f32>>
!ab = !tn.tensor<[a, b], complex<f32>>
!bc = !tn.tensor<[b, c], complex<f32>>
!tile = !tn.tensor<[a, l:16], complex<f32>>
!middle = !tn.tensor<[b, l:16], complex<f32>>
!last = !tn.tensor<[c, l:16], complex<f32>>

tn.program version 2 {
  %in = tn.input 0 : !in
  %a = tn.constant [3.0, 0.0, 2.0, 0.0] : !a
  %b = tn.constant [1.0, 0.0, 2.0, 0.0] : !b
  %bc = tn.constant [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0] : !bc
  %ab = tn.contract %a, %b : (!a, !b) -> !ab
  %out = tn.fuse %in, %ab, %bc over [p:4] lanes [l:16] : (!in, !ab, !bc) -> !out {
  ^bb0(%tile: !tile, %real: !ab, %complex: !bc):
    %0 = tn.contract %tile, %real : (!tile, !ab) -> !middle
    %1 = tn.contract %0, %complex : (!middle, !bc) -> !last
    tn.yield %1 : !last
  }
  %sum = tn.reduce %out : (!out) -> !tn.tensor<[], complex<f32>>
  tn.result %sum : !tn.tensor<[], complex<f32>>
}
