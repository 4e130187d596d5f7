// RUN: tn-opt %s -tn-plan-memory -convert-tn-to-emitc | FileCheck %s
// RUN: tn-opt %s -tn-plan-memory -convert-tn-to-emitc | env TNC_CACHE_DIR=%t tnc run - | FileCheck %s --check-prefix=VALUE

// Without a fused group, no vector code is compiled.
// CHECK: module attributes {tn.data = dense<{{.+}}, tn.version = 2 : i64}
// CHECK: verbatim "#define TNC_COMPLEX 0"
// CHECK-NOT: step.h
// CHECK: emitc.func @stage_0(
// CHECK: emitc.func @stage_1(
// CHECK: @loops_0 {{.+}}{.extent = 3, .result_axis = -1},{{.+}}{.extent = 2, .result_axis = 0}
// CHECK: @stages_0 {{.+}}.run = stage_0{{.+}}.run = NULL{{.+}}.run = stage_1
// CHECK: emitc.func @main(

// VALUE: 9
// VALUE-NEXT: 12
tn.program version 1 {
  %m = tn.constant [1.0, 2.0, 3.0, 4.0, 5.0, 6.0] : !tn.tensor<[i:3, j], f32>
  %0 = tn.slice_loop over [i:3] -> !tn.tensor<[j], f32> {
  ^bb0(%i: index):
    %1 = tn.slice_loop over [j] -> !tn.tensor<[j], f32> {
    ^bb0(%j: index):
      %2 = tn.select %m[%i, %j] : (!tn.tensor<[i:3, j], f32>, index, index) -> !tn.tensor<[], f32>
      tn.yield %2 : !tn.tensor<[], f32>
    }
    tn.yield %1 : !tn.tensor<[j], f32>
  }
  tn.result %0 : !tn.tensor<[j], f32>
}
