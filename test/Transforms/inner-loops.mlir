// RUN: tn-opt %s -tn-apply-slices | tn-opt | FileCheck %s
// RUN: tn-opt %s --tn-pipeline | FileCheck %s --check-prefix=PLANNED
// RUN: tn-opt %s -emit-bytecode | tn-opt -tn-apply-slices -emit-bytecode | tn-opt | FileCheck %s

// The loops around the first step close together, by stacking along s and
// summing over t. The second step takes that result apart again, along u.
// CHECK: stage_costs = array<f64: 0x4170000000000000, 0x4160000000000000>
// CHECK: %[[STACK:.+]] = tn.inner_loop over [s] : !tn.tensor<[i:8192, s, u, v:4], f32>
// CHECK:   %[[SUM:.+]] = tn.inner_loop over [t:128] : !tn.tensor<[i:8192, u, v:4], f32>
// CHECK:     %[[SLICE:.+]] = tn.contract
// CHECK:     tn.yield %[[SLICE]]
// CHECK:   tn.yield %[[SUM]]
// CHECK: tn.slice_loop over [u]
// CHECK: ^bb0(%[[U:.+]]: index)
// CHECK:   tn.select %[[STACK]][%[[U]]]

// Only the outer loop has storage. Its index u lies outermost, so that a slice
// is a view and has no offset.
// PLANNED: %[[STACK:.+]] = tn.inner_loop over [s] at {{[0-9]+}} : !tn.tensor<[u,
// PLANNED:   tn.inner_loop over [t:128] : !tn.tensor<[u,
// PLANNED:     tn.fuse
// PLANNED: %[[VIEW:.+]] = tn.select %[[STACK]][%{{[a-z0-9]+}}] :
// PLANNED: tn.fuse %[[VIEW]]
!a = !tn.tensor<[i:8192, t:128], f32>
!b = !tn.tensor<[t:128, s, u, v:4], f32>
!ab = !tn.tensor<[i:8192, s, u, v:4], f32>
!c = !tn.tensor<[s, u, v:4, w:128], f32>
!abc = !tn.tensor<[i:8192, w:128], f32>
tn.program version 2 stage plan {
  %a = tn.input 0 : !a
  %b = tn.input 1 : !b
  %c = tn.input 2 : !c
  %tree = tn.tree slicing [u] -> !abc {
    %0 = tn.contract %a, %b {tn.loops = #tn<indices[s, t:128]>} : (!a, !b) -> !ab
    %1 = tn.contract %0, %c {tn.loops = #tn<indices[u]>} : (!ab, !c) -> !abc
    tn.yield %1 : !abc
  }
  tn.result %tree : !abc
}
