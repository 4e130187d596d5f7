// RUN: tn-opt %s -split-input-file -tn-apply-slices -tn-differentiate | FileCheck %s

// Each step gives two. The root's cotangent is 1, and needs no product.

// CHECK-LABEL: tn.program
// CHECK-SAME:    gradient = #tn.gradient<kept_bytes = 16, derived = true>
// CHECK:       %[[A:.*]] = tn.input 0
// CHECK:       %[[B:.*]] = tn.input 1
// CHECK:       %[[C:.*]] = tn.input 2
// CHECK:       %[[AB:.*]] = tn.contract %[[A]], %[[B]]
// CHECK:       %[[VALUE:.*]] = tn.contract %[[AB]], %[[C]]
// CHECK-NEXT:  tn.derivative %[[AB]] by %[[C]][]
// CHECK-NEXT:  %[[DA:.*]] = tn.contract %[[C]], %[[B]] {{.*}} -> !tn.tensor<[i], f64>
// CHECK-NEXT:  %[[DB:.*]] = tn.contract %[[C]], %[[A]] {{.*}} -> !tn.tensor<[i, j], f64>
// CHECK-NEXT:  tn.derivative %[[DA]] by %[[A]][]
// CHECK-NEXT:  tn.derivative %[[DB]] by %[[B]][]
// CHECK-NEXT:  tn.result %[[VALUE]]
tn.program version 2 {
  %a = tn.input 0 : !tn.tensor<[i], f64>
  %b = tn.input 1 : !tn.tensor<[i, j], f64>
  %c = tn.input 2 : !tn.tensor<[j], f64>
  %ab = tn.contract %a, %b : (!tn.tensor<[i], f64>, !tn.tensor<[i, j], f64>) -> !tn.tensor<[j], f64>
  %0 = tn.contract %ab, %c : (!tn.tensor<[j], f64>, !tn.tensor<[j], f64>) -> !tn.tensor<[], f64>
  tn.result %0 : !tn.tensor<[], f64>
}

// -----

// A slice gives its own part of a sliced input. Where the slice was taken of a
// product, the other factor is sliced too. Input 1 is not asked for.

// CHECK-LABEL: tn.program
// CHECK:       %[[A:.*]] = tn.input 0
// CHECK:       %[[B:.*]] = tn.input 1
// CHECK:       %[[C:.*]] = tn.input 2
// CHECK:       %[[AB:.*]] = tn.contract %[[A]], %[[B]]
// CHECK:       ^bb0(%[[J:.*]]: index):
// CHECK-DAG:     %[[ABJ:.*]] = tn.select %[[AB]][%[[J]]]
// CHECK-DAG:     %[[CJ:.*]] = tn.select %[[C]][%[[J]]]
// CHECK:         tn.derivative %[[ABJ]] by %[[C]][%[[J]]]
// CHECK:         %[[BJ:.*]] = tn.select %[[B]][%[[J]]]
// CHECK-NEXT:    %[[DA:.*]] = tn.contract %[[CJ]], %[[BJ]]
// CHECK-NEXT:    tn.derivative %[[DA]] by %[[A]][]
// CHECK-NEXT:    tn.yield
tn.program version 2 attributes {gradient = #tn.gradient<inputs = [0, 2]>} {
  %a = tn.input 0 : !tn.tensor<[i], f64>
  %b = tn.input 1 : !tn.tensor<[i, j], f64>
  %c = tn.input 2 : !tn.tensor<[j], f64>
  %ab = tn.contract %a, %b : (!tn.tensor<[i], f64>, !tn.tensor<[i, j], f64>) -> !tn.tensor<[j], f64>
  %0 = tn.tree slicing [j] -> !tn.tensor<[], f64> {
    %1 = tn.contract %c, %ab : (!tn.tensor<[j], f64>, !tn.tensor<[j], f64>) -> !tn.tensor<[], f64>
    tn.yield %1 : !tn.tensor<[], f64>
  }
  tn.result %0 : !tn.tensor<[], f64>
}

// -----

// An angle has a slope for each of its parameters. The ket stands in for the bra.

// CHECK-LABEL: tn.program
// CHECK:       %[[KET:.*]] = tn.phase
// CHECK-NEXT:  %[[RATES:.*]] = tn.constant [0.000000e+00, -1.000000e+00, 0.000000e+00, 1.000000e+00]
// CHECK-NEXT:  %[[TANGENT:.*]] = tn.contract %[[RATES]], %[[KET]]
// CHECK-NEXT:  %[[BRA:.*]] = tn.phase
// CHECK-NEXT:  tn.contract %[[KET]], %[[BRA]]
// CHECK-NEXT:  %[[D:.*]] = tn.contract %[[BRA]], %[[TANGENT]]
// CHECK-NEXT:  tn.derivative %[[D]] parameter 0 slope [1, "sin"]
// CHECK-NEXT:  tn.derivative %[[D]] parameter 1 slope [1, "cos", 0, "mul"]
// CHECK-NEXT:  tn.result
tn.program version 2 attributes {parameters = ["a", "b"]} {
  %ket = tn.phase [-0.5, 0.5] angle [0, 1, "sin", "mul"] {tn.multiplicity = 2} : !tn.tensor<[q], complex<f32>>
  %bra = tn.phase [0.5, -0.5] angle [0, 1, "sin", "mul"] {tn.multiplicity = 0} : !tn.tensor<[q], complex<f32>>
  %0 = tn.contract %ket, %bra : (!tn.tensor<[q], complex<f32>>, !tn.tensor<[q], complex<f32>>) -> !tn.tensor<[], complex<f32>>
  tn.result %0 : !tn.tensor<[], complex<f32>>
}

// -----

// With room for one of the three states, the backward pass computes others again.

// CHECK-LABEL: tn.program
// CHECK-SAME:    kept_bytes = 16
// CHECK:       %[[S:.*]] = tn.input 0
// CHECK:       %[[G:.*]] = tn.input 1
// CHECK:       %[[S1:.*]] = tn.contract %[[S]], %[[G]]
// CHECK:       -> !tn.tensor<[], f64>
// CHECK-NOT:   %[[S1]],
// CHECK:       %[[AGAIN:.*]] = tn.contract %[[S]], %[[G]]
// CHECK:       tn.contract %{{.*}}, %[[AGAIN]]
!v = !tn.tensor<[i], f64>
tn.program version 2 attributes {gradient = #tn.gradient<inputs = [1], kept_bytes = 0>} {
  %s = tn.input 0 : !v
  %g = tn.input 1 : !v
  %1 = tn.contract %s, %g : (!v, !v) -> !v
  %2 = tn.contract %1, %g : (!v, !v) -> !v
  %3 = tn.contract %2, %g : (!v, !v) -> !v
  %4 = tn.contract %3, %g : (!v, !v) -> !tn.tensor<[], f64>
  tn.result %4 : !tn.tensor<[], f64>
}
