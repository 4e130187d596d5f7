// RUN: tn-opt %s -split-input-file -tn-choose-strided -tn-factor-indices -tn-fuse | FileCheck %s

// A fat step is neither padded nor fused.
// CHECK-LABEL: tn.program
// CHECK-NEXT: tn.input 0 : !tn.tensor<[i:1009, j:1009], f64>
// CHECK: tn.contract {{.*}} {tn.strided}
// CHECK-NEXT: tn.result %{{.+}} : !tn.tensor<[i:1009, k:1009], f64>
!a = !tn.tensor<[i:1009, j:1009], f64>
!b = !tn.tensor<[j:1009, k:1009], f64>
!c = !tn.tensor<[i:1009, k:1009], f64>
tn.program version 2 {
  %a = tn.input 0 : !a
  %b = tn.input 1 : !b
  %c = tn.contract %a, %b : (!a, !b) -> !c
  tn.result %c : !c
}

// -----

// The tensor between two steps is not transposed there and back.
// CHECK-LABEL: tn.program
// CHECK: tn.contract {{.*}} {tn.strided} {{.*}} -> !tn.tensor<[i:500, j:500], f64>
// CHECK-NEXT: tn.contract {{.*}} {tn.strided} {{.*}} -> !tn.tensor<[i:500, j:500], f64>
!a = !tn.tensor<[i:500, j:500], f64>
!t = !tn.tensor<[j:500, i:500], f64>
tn.program version 2 {
  %a = tn.input 0 : !a
  %b = tn.input 1 : !a
  %t = tn.contract %a, %b : (!a, !a) -> !t
  %c = tn.contract %t, %b : (!t, !a) -> !a
  tn.result %c : !a
}

// -----

// An input that is the result gets a step that copies it.
// CHECK-LABEL: tn.program
// CHECK: %[[COPY:.+]] = tn.reduce {{.*}} {tn.strided}
// CHECK-NEXT: tn.result %[[COPY]]
tn.program version 2 {
  %a = tn.input 0 : !tn.tensor<[i:5000], f32>
  tn.result %a : !tn.tensor<[i:5000], f32>
}

// -----

// A stem of small steps on a tensor in memory is better fused.
// CHECK-LABEL: tn.program
// CHECK-NOT: tn.strided
// CHECK: tn.fuse
// CHECK-NOT: tn.strided
!x = !tn.tensor<[x:4096], f32>
!ya = !tn.tensor<[y:4096, a], f32>
!a = !tn.tensor<[x:4096, y:4096, a], f32>
!b = !tn.tensor<[x:4096, y:4096, b], f32>
!c = !tn.tensor<[x:4096, y:4096, c], f32>
!d = !tn.tensor<[x:4096, y:4096, d], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!cd = !tn.tensor<[c, d], f32>
!yd = !tn.tensor<[y:4096, d], f32>
tn.program version 2 {
  %x = tn.input 0 : !x
  %ya = tn.input 1 : !ya
  %ab = tn.input 2 : !ab
  %bc = tn.input 3 : !bc
  %cd = tn.input 4 : !cd
  %yd = tn.input 5 : !yd
  %a = tn.contract %x, %ya : (!x, !ya) -> !a
  %b = tn.contract %a, %ab : (!a, !ab) -> !b
  %c = tn.contract %b, %bc : (!b, !bc) -> !c
  %d = tn.contract %c, %cd : (!c, !cd) -> !d
  %r = tn.contract %d, %yd : (!d, !yd) -> !x
  tn.result %r : !x
}

// -----

// Sunway has kernels of its own.
// CHECK-LABEL: tn.program
// CHECK-NOT: tn.strided
// CHECK: tn.result
!a = !tn.tensor<[i:500, j:500], f32>
tn.program version 2 attributes {processor = #tn.processor<kind = sunway>} {
  %a = tn.input 0 : !a
  %r = tn.reduce %a : (!a) -> !tn.tensor<[i:500], f32>
  tn.result %r : !tn.tensor<[i:500], f32>
}
