// RUN: tn-opt %s -tn-layout -tn-plan-memory -convert-tn-to-sunway | FileCheck %s

// The sliced index q is innermost in the result, so a tile alone would be put
// 8 bytes at a time. Eight CPEs trade it for m0, m1 and m2.

// CHECK: emitc.file "cpe.c"
// CHECK: steps 2, tasks 128, terms 1, team 8
// CHECK: Starts to get stem: 2048 B in blocks of 2048 B
// CHECK: starts to put it: 2048 B in blocks of 2048 B
// CHECK: TNC_SW_DEFINE_GEMM(gemm_4x4_lanes8,
// CHECK-NOT: TNC_SW_DEFINE_GEMM

// One get and one put serve both steps, and the next get is started first.
// CHECK: func @[[KERNEL:run_[0-9]+]](
// CHECK: TNC_SW_BUFFER(tnc_real, stem_odd,
// CHECK: {{^ *}}for
// CHECK: call_opaque "tnc_sw_await_get"
// CHECK: call_opaque "[[KERNEL]]_get_stem"
// CHECK: Step 0: M x K x N = 64 x 4 x 4.
// CHECK-SAME: M m0 m1 m2\0A lanes l:8\0A K a:4\0A N b:4
// CHECK-COUNT-2: call_opaque "gemm_4x4_lanes8"
// CHECK: literal "256"
// CHECK-NEXT: call_opaque "tnc_sw_exchange"
// CHECK: call_opaque "tnc_sw_await_puts"
// CHECK: call_opaque "tnc_sw_permute_reals"
// CHECK: call_opaque "[[KERNEL]]_put"
// CHECK: call_opaque "tnc_sw_end"

// CHECK: extern void SLAVE_FUN([[KERNEL]])
// CHECK: emitc.func @stage_0(
// CHECK: call_opaque "TNC_SW_START"
// CHECK-NEXT: call_opaque "tnc_sw_join"
// CHECK-NOT: tn.fuse

#sunway = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
!stem = !tn.tensor<[p:16, q:8, m0, m1, m2, a:4, l:8], complex<f32>>
!first = !tn.tensor<[a:4, b:4], complex<f32>>
!second = !tn.tensor<[b:4, c:4], complex<f32>>
!result = !tn.tensor<[p:16, m0, m1, m2, c:4, l:8, q:8], complex<f32>>
!a = !tn.tensor<[m0, m1, m2, a:4, l:8], complex<f32>>
!b = !tn.tensor<[m0, m1, m2, b:4, l:8], complex<f32>>
!c = !tn.tensor<[m0, m1, m2, c:4, l:8], complex<f32>>

tn.program version 1 attributes {machine = #sunway} {
  %stem = tn.input 0 : !stem
  %first = tn.input 1 : !first
  %second = tn.input 2 : !second
  %result = tn.fuse %stem, %first, %second over [p:16, q:8] lanes [l:8]
      : (!stem, !first, !second) -> !result {
  ^bb0(%a: !a, %x: !first, %y: !second):
    %b = tn.contract %a, %x : (!a, !first) -> !b
    %c = tn.contract %b, %y : (!b, !second) -> !c
    tn.yield %c : !c
  }
  tn.result %result : !result
}
