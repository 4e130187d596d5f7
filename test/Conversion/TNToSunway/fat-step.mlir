// RUN: tn-opt %s -tn-layout -tn-plan-memory -convert-tn-to-sunway | FileCheck %s

// A matrix product in 8 x 8 blocks, each a sum of three terms. A row of CPEs
// shares the tiles of one operand, and a column those of the other.

// CHECK: steps 1, tasks 64, terms 3, team 1
// CHECK: func @[[KERNEL:run_[0-9]+]]_get_stem(
// CHECK: literal "TNC_SW_ROW"
// CHECK: func @[[KERNEL]]_get_branch_0(
// CHECK: literal "TNC_SW_COLUMN"

// CHECK: func @[[KERNEL]](
// CHECK: for
// CHECK: %[[ADD:.+]] = call_opaque "tnc_sw_continues_sum"
// CHECK-NEXT: call_opaque "gemm_4x4_lanes8"({{.+}}, %[[ADD]])
// CHECK: %[[LAST:.+]] = call_opaque "tnc_sw_ends_sum"
// CHECK-NEXT: if %[[LAST]]
// CHECK-NOT: tnc_sw_exchange
// CHECK: call_opaque "[[KERNEL]]_put"

#sunway = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
!lhs = !tn.tensor<[i:8, s:3, m:4, k:32, l:8], f32>
!rhs = !tn.tensor<[j:8, s:3, n:8, k:32, o:4], f32>
!result = !tn.tensor<[i:8, j:8, m:4, n:8, o:4, l:8], f32>
!a = !tn.tensor<[m:4, k:32, l:8], f32>
!b = !tn.tensor<[n:8, k:32, o:4], f32>
!c = !tn.tensor<[m:4, n:8, o:4, l:8], f32>

tn.program version 1 attributes {machine = #sunway} {
  %lhs = tn.input 0 : !lhs
  %rhs = tn.input 1 : !rhs
  %result = tn.fuse %lhs, %rhs over [i:8, j:8, s:3] lanes [l:8]
      : (!lhs, !rhs) -> !result {
  ^bb0(%a: !a, %b: !b):
    %c = tn.contract %a, %b : (!a, !b) -> !c
    tn.yield %c : !c
  }
  tn.result %result : !result
}
