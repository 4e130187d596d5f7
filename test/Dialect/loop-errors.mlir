// RUN: tn-opt %s -split-input-file -verify-diagnostics

!i = !tn.tensor<[i], f32>
!k = !tn.tensor<[k], f32>
!none = !tn.tensor<[], f32>
tn.program version 2 {
  %i = tn.input 0 : !i
  %k = tn.input 1 : !k
  %tree = tn.tree slicing [] -> !none {
    // expected-error @+1 {{closes a loop over "k", which none of the steps in it has}}
    %0 = tn.contract %i, %i {tn.loops = #tn<indices[k]>} : (!i, !i) -> !none
    %1 = tn.contract %0, %k {tn.loops = #tn<indices[]>} : (!none, !k) -> !none
    tn.yield %1 : !none
  }
  tn.result %tree : !none
}

// -----

!i = !tn.tensor<[i], f32>
!k = !tn.tensor<[k], f32>
!none = !tn.tensor<[], f32>
tn.program version 2 {
  %i = tn.input 0 : !i
  %k = tn.input 1 : !k
  %tree = tn.tree slicing [i] -> !none {
    %0 = tn.contract %i, %i {tn.loops = #tn<indices[]>} : (!i, !i) -> !none
    // expected-error @+1 {{closes a loop over "i"}}
    %1 = tn.contract %0, %k {tn.loops = #tn<indices[i]>} : (!none, !k) -> !none
    tn.yield %1 : !none
  }
  tn.result %tree : !none
}

// -----

!i = !tn.tensor<[i], f32>
!k = !tn.tensor<[k], f32>
!none = !tn.tensor<[], f32>
tn.program version 2 {
  %i = tn.input 0 : !i
  %k = tn.input 1 : !k
  %tree = tn.tree slicing [] -> !none {
    %0 = tn.contract %i, %i {tn.loops = #tn<indices[i]>} : (!i, !i) -> !none
    // expected-error @+1 {{must be in the loops of its tree's 'slicing'}}
    %1 = tn.contract %0, %k {tn.loops = #tn<indices[k]>} : (!none, !k) -> !none
    tn.yield %1 : !none
  }
  tn.result %tree : !none
}

// -----

!i = !tn.tensor<[i], f32>
!k = !tn.tensor<[k], f32>
!none = !tn.tensor<[], f32>
tn.program version 2 {
  %i = tn.input 0 : !i
  %k = tn.input 1 : !k
  %tree = tn.tree slicing [] -> !none {
    %0 = tn.contract %i, %i {tn.loops = #tn<indices[i]>} : (!i, !i) -> !none
    // expected-error @+1 {{must have 'tn.loops' if any step of its tree has them}}
    %1 = tn.contract %0, %k : (!none, !k) -> !none
    tn.yield %1 : !none
  }
  tn.result %tree : !none
}

// -----

!i = !tn.tensor<[i], f32>
!k = !tn.tensor<[k], f32>
!none = !tn.tensor<[], f32>
tn.program version 2 {
  %i = tn.input 0 : !i
  %k = tn.input 1 : !k
  %tree = tn.tree slicing [] -> !none {
    // expected-error @+1 {{can have 'tn.loops' only as a step of a tree}}
    %0 = tn.contract %i, %i {tn.loops = 1} : (!i, !i) -> !none
    %1 = tn.contract %0, %k {tn.loops = #tn<indices[]>} : (!none, !k) -> !none
    tn.yield %1 : !none
  }
  tn.result %tree : !none
}

// -----

!i = !tn.tensor<[i], f32>
!k = !tn.tensor<[k], f32>
!none = !tn.tensor<[], f32>
tn.program version 2 {
  %i = tn.input 0 : !i
  %k = tn.input 1 : !k
  // expected-error @+1 {{only one of as many steps}}
  %tree = tn.tree slicing [] {tn.flat = #tn.flat<steps = [0, 1], slicing = []>} -> !none {
    %0 = tn.contract %i, %i {tn.loops = #tn<indices[i]>} : (!i, !i) -> !none
    %1 = tn.contract %0, %k {tn.loops = #tn<indices[]>} : (!none, !k) -> !none
    tn.yield %1 : !none
  }
  tn.result %tree : !none
}

// -----

// expected-error @+1 {{'steps' must use each tensor but the last once}}
module attributes {other.plan = #tn.flat<steps = [0, 1, 1, 2], slicing = []>} {}

// -----

!none = !tn.tensor<[], f32>
tn.program version 2 {
  %a = tn.input 0 : !none
  %0 = tn.inner_loop over [i] : !none {
  ^bb0(%i: index):
    // expected-error @+1 {{is inside another loop over "i"}}
    %1 = tn.inner_loop over [i] : !none {
    ^bb0(%again: index):
      tn.yield %a : !none
    }
    tn.yield %1 : !none
  }
  tn.result %0 : !none
}

// -----

!none = !tn.tensor<[], f32>
tn.program version 2 bitstring "0" {
  %a = tn.input 0 : !none
  // expected-error @+1 {{can have a 'qubit' only if that is closed}}
  %0 = tn.slice_loop over [i] qubit 1 -> !none {
  ^bb0(%i: index):
    tn.yield %a : !none
  }
  tn.result %0 : !none
}
