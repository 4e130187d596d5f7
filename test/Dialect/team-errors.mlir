// RUN: tn-opt %s -split-input-file -verify-diagnostics

!a = !tn.tensor<[a], f32>
tn.program version 2 {
  // expected-error @+1 {{can have a 'tn.team' only as an outermost group}}
  %a = tn.input 0 {tn.team} : !a
  tn.result %a : !a
}

// -----

!a = !tn.tensor<[a], f32>
tn.program version 2 {
  %a = tn.input 0 : !a
  // expected-error @+1 {{must consist of two or more sections}}
  %b = tn.fuse %a, %a over [] lanes [] {tn.team} : (!a, !a) -> !a {
  ^bb0(%x: !a, %y: !a):
    %0 = tn.contract %x, %y : (!a, !a) -> !a
    tn.yield %0 : !a
  }
  tn.result %b : !a
}

// -----

!a = !tn.tensor<[p, q, l, m, a], f32>
!b = !tn.tensor<[p, q, l, m, b], f32>
!c = !tn.tensor<[p, q, l, m, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[q, l, m, a], f32>
!b1 = !tn.tensor<[q, l, m, b], f32>
!b2 = !tn.tensor<[p, l, m, b], f32>
!c2 = !tn.tensor<[p, l, m, c], f32>
tn.program version 2 {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  %c = tn.fuse %a, %ab, %bc over [] lanes [l] : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    // expected-error @+1 {{must keep the lanes of its group}}
    %b = tn.fuse %stem, %first over [p] lanes [m] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !ab):
      %0 = tn.contract %tile, %gate : (!a1, !ab) -> !b1
      tn.yield %0 : !b1
    }
    %c = tn.fuse %b, %second over [q] lanes [l] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}

// -----

!a = !tn.tensor<[p, q, l, m, a], f32>
!b = !tn.tensor<[p, q, l, m, b], f32>
!c = !tn.tensor<[p, q, l, m, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[p, q, l, m, a], f32>
!b1 = !tn.tensor<[p, q, l, m], f32>
!column = !tn.tensor<[a], f32>
!b2 = !tn.tensor<[p, l, m, b], f32>
!c2 = !tn.tensor<[p, l, m, c], f32>
tn.program version 2 {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  %c = tn.fuse %a, %ab, %bc over [] lanes [l] {tn.team} : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    // expected-error @+1 {{must take its lanes and what it slices from its first operand}}
    %b = tn.fuse %stem, %first over [b] lanes [l] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !column):
      %0 = tn.contract %tile, %gate : (!a1, !column) -> !b1
      tn.yield %0 : !b1
    }
    %c = tn.fuse %b, %second over [q] lanes [l] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}

// -----

!a = !tn.tensor<[p, q, l, m, a], f32>
!b = !tn.tensor<[p, q, l, m, b], f32>
!c = !tn.tensor<[p, q, l, m, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[q, l, m, a], f32>
!b1 = !tn.tensor<[q, l, m, b], f32>
!b2 = !tn.tensor<[p, l, m, b], f32>
!c2 = !tn.tensor<[p, l, m, c], f32>
tn.program version 2 {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  %c = tn.fuse %a, %ab, %bc over [] lanes [l] {tn.team} : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    // expected-error @+1 {{must start from its first operand}}
    %b = tn.fuse %stem, %first over [p] lanes [] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !ab):
      %0 = tn.contract %gate, %tile : (!ab, !a1) -> !b1
      tn.yield %0 : !b1
    }
    %c = tn.fuse %b, %second over [q] lanes [l] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}

// -----

!a = !tn.tensor<[p, q, l, m, a], f32>
!b = !tn.tensor<[p, q, l, m, b], f32>
!c = !tn.tensor<[p, q, l, m, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[q, l, m, a], f32>
!b1 = !tn.tensor<[q, l, m, b], f32>
!b2 = !tn.tensor<[p, l, b], f32>
!c2 = !tn.tensor<[p, l, c], f32>
tn.program version 2 {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  %c = tn.fuse %a, %ab, %bc over [] lanes [l] {tn.team} : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    %b = tn.fuse %stem, %first over [p] lanes [l] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !ab):
      %0 = tn.contract %tile, %gate : (!a1, !ab) -> !b1
      tn.yield %0 : !b1
    }
    // expected-error @+1 {{must slice as many indices as the first section}}
    %c = tn.fuse %b, %second over [q, m] lanes [l] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}

// -----

!a = !tn.tensor<[p, q, l, m, a], f32>
!b = !tn.tensor<[p, q, l, m, b], f32>
!c = !tn.tensor<[p, q, l, m, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[q, l, m, a], f32>
!b1 = !tn.tensor<[q, l, m, b], f32>
!b2 = !tn.tensor<[q, l, m, b], f32>
!c2 = !tn.tensor<[q, l, m, c], f32>
tn.program version 2 {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  // expected-error @+1 {{must itself slice "p", since all its sections do}}
  %c = tn.fuse %a, %ab, %bc over [] lanes [l] {tn.team} : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    %b = tn.fuse %stem, %first over [p] lanes [l] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !ab):
      %0 = tn.contract %tile, %gate : (!a1, !ab) -> !b1
      tn.yield %0 : !b1
    }
    %c = tn.fuse %b, %second over [p] lanes [l] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}

// -----

!a = !tn.tensor<[p, q, l, m, a], f32>
!b = !tn.tensor<[p, q, l, m, b], f32>
!c = !tn.tensor<[p, q, l, m, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[q, l, m, a], f32>
!b1 = !tn.tensor<[q, l, m, b], f32>
!b2 = !tn.tensor<[p, l, m, b], f32>
!c2 = !tn.tensor<[p, l, m, c], f32>
tn.program version 2 {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  // expected-error @+1 {{must have the lanes of its last section}}
  %c = tn.fuse %a, %ab, %bc over [] lanes [m] {tn.team} : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    %b = tn.fuse %stem, %first over [p] lanes [l] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !ab):
      %0 = tn.contract %tile, %gate : (!a1, !ab) -> !b1
      tn.yield %0 : !b1
    }
    %c = tn.fuse %b, %second over [q] lanes [l] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}
