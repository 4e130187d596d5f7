// RUN: tn-opt %s -tn-choose-strided -tn-plan-memory | FileCheck %s

// The state becomes the left operand, in the order of the result, and is then
// updated in place.
// CHECK: %[[STATE:.+]] = tn.contract %{{.+}} at [[OFFSET:[0-9]+]] {{.*}} -> !tn.tensor<[a, b, c, d, x, e, f, g, h], complex<f32>>
// CHECK-NEXT: tn.contract %[[STATE]], %{{.+}} at [[OFFSET]] {tn.strided}
!low = !tn.tensor<[a, b, c], complex<f32>>
!mid = !tn.tensor<[d, e, f], complex<f32>>
!high = !tn.tensor<[g, h, x], complex<f32>>
!six = !tn.tensor<[a, b, c, d, e, f], complex<f32>>
!state = !tn.tensor<[a, b, c, d, e, f, g, h, x], complex<f32>>
!gate = !tn.tensor<[y, x], complex<f32>>
!result = !tn.tensor<[a, b, c, d, y, e, f, g, h], complex<f32>>
tn.program version 2 {
  %low = tn.constant [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0] : !low
  %mid = tn.constant [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0] : !mid
  %high = tn.constant [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0] : !high
  %gate = tn.constant [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0] : !gate
  %six = tn.contract %low, %mid : (!low, !mid) -> !six
  %state = tn.contract %six, %high : (!six, !high) -> !state
  %result = tn.contract %gate, %state : (!gate, !state) -> !result
  tn.result %result : !result
}
