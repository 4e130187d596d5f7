// RUN: tn-opt %s -split-input-file -tn-factor-indices -verify-diagnostics | FileCheck %s

// 12 splits exactly, 17 is padded to 18, and an extent of 1 vanishes.
// CHECK-LABEL: tn.program
// CHECK-NEXT: tn.input 0 shape [12, 17] padded [12, 18] : !tn.tensor<[i.0:3, i.1, i.2, j.0:3, j.1:3, j.2], f32>
// CHECK-NEXT: tn.input 1 shape [17, 1, 13, 2] padded [18, 1, 13, 2] : !tn.tensor<[j.0:3, j.1:3, j.2, k:13, l], f32>
// CHECK: tn.result %{{.+}} shape [12, 13, 2] padded [12, 13, 2] : !tn.tensor<[i.0:3, i.1, i.2, k:13, l], f32>
!a = !tn.tensor<[i:12, j:17], f32>
!b = !tn.tensor<[j:17, one:1, k:13, l], f32>
!c = !tn.tensor<[i:12, k:13, l], f32>
tn.program version 1 {
  %a = tn.input 0 : !a
  %b = tn.input 1 : !b
  %c = tn.contract %a, %b : (!a, !b) -> !c
  tn.result %c : !c
}

// -----

// A cheap step stays as it is.
// CHECK-LABEL: tn.program
// CHECK-NEXT: tn.input 0 : !tn.tensor<[i:12], f32>
tn.program version 1 {
  %a = tn.input 0 : !tn.tensor<[i:12], f32>
  %c = tn.contract %a, %a : (!tn.tensor<[i:12], f32>, !tn.tensor<[i:12], f32>) -> !tn.tensor<[], f32>
  tn.result %c : !tn.tensor<[], f32>
}

// -----

!huge = !tn.tensor<[i:4000000000, j:4000000000], f32>
tn.program version 1 {
  // expected-error @+1 {{a tensor of this plan is too large to address}}
  %a = tn.input 0 : !huge
  tn.result %a : !huge
}
