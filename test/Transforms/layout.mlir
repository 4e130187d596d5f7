// RUN: tn-opt %s -tn-layout | FileCheck %s
// RUN: tn-opt %s -tn-layout -tn-layout | FileCheck %s

// A constant is packed once, outside the group, with its depth first.
// CHECK: %[[GATE:.+]] = tn.pack %{{.+}} : (!tn.tensor<[c, a], f32>) -> !tn.tensor<[a, c], f32>

// The input's layout is fixed, so its tiles are packed. The result is written as
// the next group reads it: tile by tile, with that group's depth innermost.
// CHECK: tn.fuse %{{.+}}, %[[GATE]] over [p] {{.+}} -> !tn.tensor<[c, q, p | l], f32>
// CHECK-NEXT: ^bb0
// CHECK-NEXT: tn.pack {{.+}} -> !tn.tensor<[q, a | l], f32>
// CHECK-NEXT: tn.contract
// CHECK-NEXT: tn.yield

// So nothing is copied between the groups. The result's order is fixed.
// CHECK: tn.fuse {{.+}} -> !tn.tensor<[q, l, c, e], f32>
// CHECK-NEXT: ^bb0(%[[TILE:.+]]: !tn.tensor<[q, p | l], f32>,
// CHECK-NEXT: tn.contract %[[TILE]],
// CHECK-NEXT: tn.pack {{.+}} -> !tn.tensor<[q, l, e], f32>

!t0 = !tn.tensor<[p, q, l, a], f32>
!g1 = !tn.tensor<[c, a], f32>
!t1 = !tn.tensor<[p, q, l, c], f32>
!g2 = !tn.tensor<[p, e], f32>
!t2 = !tn.tensor<[q, l, c, e], f32>

tn.program version 1 {
  %t0 = tn.input 0 : !t0
  %g1 = tn.constant [1.0, 2.0, 3.0, 4.0] : !g1
  %g2 = tn.constant [1.0, 2.0, 3.0, 4.0] : !g2
  %t1 = tn.fuse %t0, %g1 over [p] lanes [l] : (!t0, !g1) -> !t1 {
  ^bb0(%tile: !tn.tensor<[q, l, a], f32>, %gate: !g1):
    %0 = tn.contract %tile, %gate : (!tn.tensor<[q, l, a], f32>, !g1) -> !tn.tensor<[q, l, c], f32>
    tn.yield %0 : !tn.tensor<[q, l, c], f32>
  }
  %t2 = tn.fuse %t1, %g2 over [c] lanes [l] : (!t1, !g2) -> !t2 {
  ^bb0(%tile: !tn.tensor<[p, q, l], f32>, %gate: !g2):
    %0 = tn.contract %tile, %gate : (!tn.tensor<[p, q, l], f32>, !g2) -> !tn.tensor<[q, l, e], f32>
    tn.yield %0 : !tn.tensor<[q, l, e], f32>
  }
  tn.result %t2 : !t2
}
