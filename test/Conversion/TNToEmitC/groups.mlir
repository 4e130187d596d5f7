// RUN: tn-opt %s -tn-layout -tn-plan-memory -convert-tn-to-emitc | FileCheck %s

// CHECK: verbatim "#define TNC_VECTOR_BYTES 64"

// A kernel is specialised to its register block, depth, lanes and sink.
// CHECK: emitc.func @[[FIRST:step_2x2_depth2_lanes2_result]](
// CHECK: call_opaque "tnc_run_step"
// Its result is scattered: rows `q` and columns `c` lie 4 and 8 reals apart.
// CHECK: @[[ROWS:table_[0-9]+]] : !emitc.array<2xi64> = dense<[0, 4]>
// CHECK: @[[COLUMNS:table_[0-9]+]] : !emitc.array<2xi64> = dense<[0, 8]>
// CHECK: .row_offsets = [[ROWS]],{{.+}}.column_offsets = [[COLUMNS]]

// CHECK: emitc.func @group_1_tiles(
// CHECK: verbatim "#pragma omp for schedule(dynamic, 1) nowait"
// CHECK: for
// CHECK: call_opaque "pack_reals"
// CHECK: call_opaque "[[FIRST]]"

// Both groups have the same shape, but the second ends in a pack.
// CHECK: declare_func @group_2_tiles
// CHECK-NEXT: verbatim "#if TNC_PART == 2 % TNC_PART_COUNT"
// CHECK-NEXT: emitc.func @group_2_tiles(
// CHECK: call_opaque "step_2x2_depth2_lanes2"
// CHECK: call_opaque "pack_reals_result"

// CHECK: emitc.func @stage_0(
// CHECK: call_opaque "tnc_run_records"
// CHECK-COUNT-2: call_opaque "tnc_run_group"
// CHECK-NOT: tn.fuse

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
