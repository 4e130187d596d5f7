// RUN: tn-opt %s -tn-layout -tn-subtile | FileCheck %s
// RUN: tn-opt %s -tn-layout -tn-plan-memory | FileCheck %s --check-prefix=IN-PLACE
// RUN: tn-opt %s -tn-layout=in-place=false -tn-plan-memory | FileCheck %s --check-prefix=APART
// RUN: not tn-opt %s -tn-layout -tn-subtile -tn-layout 2>&1 | FileCheck %s --check-prefix=LATE

// A pack and the step after it share tiles of 1 KiB, and so do two steps, the
// first of which gathers its operand.
// CHECK: %[[FIRST:.+]] = tn.fuse {{.+}} over [p] lanes [l:16]
// CHECK-NEXT: ^bb0
// CHECK-NEXT: tn.fuse {{.+}} over [q] lanes [l:16]
// CHECK-NEXT: ^bb0
// CHECK-NEXT: tn.pack
// CHECK-NEXT: tn.contract
// CHECK: tn.fuse %[[FIRST]], {{.+}} over [q] lanes [l:16]
// CHECK-NEXT: ^bb0
// CHECK-NEXT: %[[NESTED:.+]] = tn.fuse {{.+}} over [p] lanes [l:16]
// CHECK-NOT: tn.pack
// CHECK-COUNT-2: tn.contract
// CHECK: tn.pack %[[NESTED]]

// IN-PLACE: tn.fuse {{.+}} over [p] lanes [l:16] at [[OFFSET:[0-9]+]]
// IN-PLACE: tn.fuse {{.+}} over [q] lanes [l:16] at [[OFFSET]]{{ }}
// APART: tn.fuse {{.+}} over [p] lanes [l:16] at [[OFFSET:[0-9]+]]
// APART-NOT: over [q] lanes [l:16] at [[OFFSET]]{{ }}

// LATE: error: 'tn.fuse' op is nested; -tn-layout must come before -tn-subtile

#machine = #tn.machine<cores = 1, vector_bytes = 64, vector_registers = 32, inner_cache = 4096,
    outer_cache = 512, core_flops = 1, cache_bandwidth = 1, memory_bandwidth = 1>
!t0 = !tn.tensor<[p, q, r:8, a, l:16], f32>
!t1 = !tn.tensor<[p, q, r:8, b, l:16], f32>
!t3 = !tn.tensor<[p, q, r:8, d, l:16], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!cd = !tn.tensor<[c, d], f32>

tn.program version 1 attributes {machine = #machine} {
  %t0 = tn.input 0 : !t0
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  %cd = tn.input 3 : !cd
  %t1 = tn.fuse %t0, %ab over [p] lanes [l:16] : (!t0, !ab) -> !t1 {
  ^bb0(%tile: !tn.tensor<[q, r:8, a, l:16], f32>, %g: !ab):
    %0 = tn.contract %tile, %g
        : (!tn.tensor<[q, r:8, a, l:16], f32>, !ab) -> !tn.tensor<[q, r:8, b, l:16], f32>
    tn.yield %0 : !tn.tensor<[q, r:8, b, l:16], f32>
  }
  %t3 = tn.fuse %t1, %bc, %cd over [q] lanes [l:16] : (!t1, !bc, !cd) -> !t3 {
  ^bb0(%tile: !tn.tensor<[p, r:8, b, l:16], f32>, %g: !bc, %h: !cd):
    %0 = tn.contract %tile, %g
        : (!tn.tensor<[p, r:8, b, l:16], f32>, !bc) -> !tn.tensor<[p, r:8, c, l:16], f32>
    %1 = tn.contract %0, %h
        : (!tn.tensor<[p, r:8, c, l:16], f32>, !cd) -> !tn.tensor<[p, r:8, d, l:16], f32>
    tn.yield %1 : !tn.tensor<[p, r:8, d, l:16], f32>
  }
  tn.result %t3 : !t3
}
