// RUN: tn-opt %s -tn-apply-slices | FileCheck %s
// RUN: printf '01\n10\n01\n' | env TNC_CACHE_DIR=%t tnc run %s --bitstrings - | FileCheck %s --check-prefix=VALUE

// The step with one picked index serves every row, and the step with two runs
// for each, on the parts that its bits select.
// CHECK: stage_costs = array<f64: 0.000000e+00, 4.000000e+00, 1.000000e+00>
// CHECK: tn.slice_loop over [k]
// CHECK:   %[[SHARED:.+]] = tn.contract {{.+}} -> !tn.tensor<[a], f32>
// CHECK:   tn.slice_loop per_row over [row:3]
// CHECK:     %[[A:.+]] = tn.pick %[[SHARED]] {{\[}}a] qubits [0]
// CHECK:     %[[B:.+]] = tn.pick %{{.+}} [b] qubits [1]
// CHECK:     tn.contract %[[A]], %[[B]] {{.+}} -> !tn.tensor<[], f32>
// CHECK-NOT: tn.pick

// VALUE: 01 210 0
// VALUE-NEXT: 10 43 0
// VALUE-NEXT: 01 210 0
tn.program version 1 stage plan bitstring "00" attributes {rows = 3} {
  %x = tn.constant [1.0, 2.0, 3.0, 4.0] : !tn.tensor<[a, j], f32>
  %y = tn.constant [1.0, 3.0, 1.0, 0.0] : !tn.tensor<[j, k], f32>
  %z = tn.constant [1.0, 30.0, 4.0, 40.0] : !tn.tensor<[k, b], f32>
  %state = tn.tree slicing [k] -> !tn.tensor<[a, b], f32> {
    %0 = tn.contract %x, %y
        : (!tn.tensor<[a, j], f32>, !tn.tensor<[j, k], f32>) -> !tn.tensor<[a, k], f32>
    %1 = tn.contract %0, %z
        : (!tn.tensor<[a, k], f32>, !tn.tensor<[k, b], f32>) -> !tn.tensor<[a, b], f32>
    tn.yield %1 : !tn.tensor<[a, b], f32>
  }
  %amplitude = tn.pick %state [a, b] qubits [0, 1] shared 1
      : (!tn.tensor<[a, b], f32>) -> !tn.tensor<[], f32>
  tn.result %amplitude : !tn.tensor<[], f32>
}
