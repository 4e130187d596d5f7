// RUN: tn-opt %s -tn-fuse="fuse-all tile-elements=32" | FileCheck %s
// RUN: tn-opt %s -tn-fuse="fuse-all tile-elements=32" -tn-layout -tn-layout -tn-plan-memory \
// RUN:   -convert-tn-to-sunway | FileCheck %s --check-prefix=SUNWAY
// RUN: not tn-opt %s -tn-fuse="fuse-all tile-elements=32" -tn-layout -tn-plan-memory \
// RUN:   -convert-tn-to-emitc 2>&1 | FileCheck %s --check-prefix=CPU

// No index lives through the four steps, and a core holds five of the eight.
// CHECK: tn.fuse {{.+}} over [] lanes
// CHECK-SAME: tn.team
// CHECK-COUNT-4: tn.fuse {{.+}} over [{{[a-z], [a-z], [a-z]}}] lanes [{{[a-z], [a-z], [a-z]}}]
// CHECK-NOT: tn.fuse

// SUNWAY: steps 4, tasks 8, terms 1, team 8
// SUNWAY: call_opaque "tnc_sw_expect_trades"
// SUNWAY: Step 0: M x K x N = 8 x 4 x 4
// SUNWAY: Trade among
// SUNWAY: call_opaque "tnc_sw_trade"
// SUNWAY: call_opaque "permute_shuffles
// SUNWAY: Step 3: M x K x N = 8 x 4 x 4

// CPU: error: 'tn.fuse' op has a team, which only a Sunway can run

#sunway = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
!t0 = !tn.tensor<[a, b, c, d, e, f, g, h], f32>
!t1 = !tn.tensor<[s, t, c, d, e, f, g, h], f32>
!t2 = !tn.tensor<[s, t, u, v, e, f, g, h], f32>
!t3 = !tn.tensor<[s, t, u, v, w, x, g, h], f32>
!t4 = !tn.tensor<[s, t, u, v, w, x, y, z], f32>
!g1 = !tn.tensor<[a, b, s, t], f32>
!g2 = !tn.tensor<[c, d, u, v], f32>
!g3 = !tn.tensor<[e, f, w, x], f32>
!g4 = !tn.tensor<[g, h, y, z], f32>

tn.program version 2 attributes {machine = #sunway} {
  %t0 = tn.input 0 : !t0
  %g1 = tn.input 1 : !g1
  %g2 = tn.input 2 : !g2
  %g3 = tn.input 3 : !g3
  %g4 = tn.input 4 : !g4
  %t1 = tn.contract %t0, %g1 : (!t0, !g1) -> !t1
  %t2 = tn.contract %t1, %g2 : (!t1, !g2) -> !t2
  %t3 = tn.contract %t2, %g3 : (!t2, !g3) -> !t3
  %t4 = tn.contract %t3, %g4 : (!t3, !g4) -> !t4
  tn.result %t4 : !t4
}
