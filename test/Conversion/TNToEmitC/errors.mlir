// RUN: tn-opt %s -split-input-file -convert-tn-to-emitc -verify-diagnostics

// expected-error @+1 {{must hold a 'tn.program', and no other op}}
module {}

// -----

tn.program version 1 {
  %a = tn.input 0 at 128 : !tn.tensor<[i], f32>
  // expected-error @+1 {{has no order yet; run -tn-find-tree}}
  %0 = tn.network %a : (!tn.tensor<[i], f32>) -> !tn.tensor<[], f32>
  tn.result %a : !tn.tensor<[i], f32>
}

// -----

tn.program version 1 {
  %a = tn.input 0 at 128 : !tn.tensor<[i], f32>
  // expected-error @+1 {{has no loops yet; run -tn-apply-slices}}
  %0 = tn.tree slicing [] -> !tn.tensor<[i], f32> {
    tn.yield %a : !tn.tensor<[i], f32>
  }
  tn.result %a : !tn.tensor<[i], f32>
}

// -----

tn.program version 1 {
  %a = tn.input 0 at 128 : !tn.tensor<[i], f32>
  // expected-error @+1 {{must come last, and give its region's value}}
  %0 = tn.slice_loop over [s] -> !tn.tensor<[i], f32> {
  ^bb0(%s: index):
    tn.yield %a : !tn.tensor<[i], f32>
  }
  tn.result %a : !tn.tensor<[i], f32>
}

// -----

tn.program version 1 {
  // expected-error @+1 {{has no storage yet; run -tn-plan-memory}}
  %a = tn.input 0 : !tn.tensor<[i], f32>
  tn.result %a : !tn.tensor<[i], f32>
}

// -----

tn.program version 1 {
  // expected-error @+1 {{needs an aligned offset with room for a header}}
  %a = tn.input 0 at 0 : !tn.tensor<[i], f32>
  tn.result %a : !tn.tensor<[i], f32>
}

// -----

tn.program version 1 {
  %a = tn.input 0 at 128 : !tn.tensor<[i], f32>
  // expected-error @+1 {{is not laid out for the kernels; run -tn-layout}}
  %0 = tn.fuse %a, %a over [] lanes [i] at 512 : (!tn.tensor<[i], f32>, !tn.tensor<[i], f32>) -> !tn.tensor<[i], f32> {
  ^bb0(%x: !tn.tensor<[i], f32>, %y: !tn.tensor<[i], f32>):
    %1 = tn.contract %x, %y : (!tn.tensor<[i], f32>, !tn.tensor<[i], f32>) -> !tn.tensor<[i], f32>
    tn.yield %1 : !tn.tensor<[i], f32>
  }
  tn.result %0 : !tn.tensor<[i], f32>
}

// -----

tn.program version 1 {
  %a = tn.input 0 at 128 : !tn.tensor<[i:32], f32>
  // expected-error @+1 {{has more lanes than the machine's vectors}}
  %0 = tn.fuse %a, %a over [] lanes [i:32] at 512 : (!tn.tensor<[i:32], f32>, !tn.tensor<[i:32], f32>) -> !tn.tensor<[i:32], f32> {
  ^bb0(%x: !tn.tensor<[i:32], f32>, %y: !tn.tensor<[i:32], f32>):
    %1 = tn.contract %x, %y : (!tn.tensor<[i:32], f32>, !tn.tensor<[i:32], f32>) -> !tn.tensor<[i:32], f32>
    tn.yield %1 : !tn.tensor<[i:32], f32>
  }
  tn.result %0 : !tn.tensor<[i:32], f32>
}
