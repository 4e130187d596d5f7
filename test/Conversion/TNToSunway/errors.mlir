// RUN: tn-opt %s -split-input-file -tn-layout -tn-plan-memory -convert-tn-to-sunway -verify-diagnostics

// expected-error @+1 {{was not planned for a Sunway}}
tn.program version 1 {
  %a = tn.input 0 : !tn.tensor<[i], f32>
  tn.result %a : !tn.tensor<[i], f32>
}

// -----

#sunway = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
!a = !tn.tensor<[m:2048, k, l:8], f32>
!b = !tn.tensor<[k, n], f32>
!c = !tn.tensor<[m:2048, n, l:8], f32>

// Either tile would fit alone.
tn.program version 1 attributes {machine = #sunway} {
  %a = tn.input 0 : !a
  %b = tn.input 1 : !b
  // expected-error @+1 {{bytes of LDM, but a CPE has 245760 to spare}}
  %c = tn.fuse %a, %b over [] lanes [l:8] : (!a, !b) -> !c {
  ^bb0(%tile: !a, %gate: !b):
    %0 = tn.contract %tile, %gate : (!a, !b) -> !c
    tn.yield %0 : !c
  }
  tn.result %c : !c
}

// -----

#sunway = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
!a = !tn.tensor<[k, m | l:8], f32>
!b = !tn.tensor<[k], f32>
!c = !tn.tensor<[m | l:8], f32>
!e = !tn.tensor<[k, m, l:8], f32>
!g = !tn.tensor<[k, l:8], f32>

// The later group decides the layout of %a, and leaves k outermost.
tn.program version 1 attributes {machine = #sunway} {
  %e = tn.input 0 : !e
  %b = tn.input 1 : !b
  %a = tn.pack %e : (!e) -> !a
  %d = tn.fuse %a, %b, %b over [] lanes [l:8] : (!a, !b, !b) -> !e {
  ^bb0(%tile: !a, %first: !b, %second: !b):
    // expected-error @+1 {{gathers its left operand, which a CPE cannot}}
    %0 = tn.contract %tile, %first : (!a, !b) -> !c
    %1 = tn.contract %0, %second : (!c, !b) -> !e
    tn.yield %1 : !e
  }
  %f = tn.fuse %a, %d over [] lanes [l:8] : (!a, !e) -> !g {
  ^bb0(%lhs: !a, %rhs: !e):
    %0 = tn.contract %lhs, %rhs : (!a, !e) -> !g
    tn.yield %0 : !g
  }
  tn.result %f : !g
}

// -----

#sunway = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
!a = !tn.tensor<[p, q, l, m, a], f32>
!b = !tn.tensor<[p, q, l, m, b], f32>
!c = !tn.tensor<[p, q, l, m, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[q, l, m, a], f32>
!b1 = !tn.tensor<[q, l, m, b], f32>
!b2 = !tn.tensor<[p, q, m, b], f32>
!c2 = !tn.tensor<[p, q, m, c], f32>
tn.program version 2 attributes {machine = #sunway} {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  %c = tn.fuse %a, %ab, %bc over [] lanes [m] {tn.team} : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    %b = tn.fuse %stem, %first over [p] lanes [l] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !ab):
      %0 = tn.contract %tile, %gate : (!a1, !ab) -> !b1
      tn.yield %0 : !b1
    }
    // expected-error @+1 {{slices a lane of the section before it}}
    %c = tn.fuse %b, %second over [l] lanes [m] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}

// -----

#sunway = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
!a = !tn.tensor<[d, e, f, g, h, i, j, p, q, r, s, t, u, v, l, a], f32>
!b = !tn.tensor<[d, e, f, g, h, i, j, p, q, r, s, t, u, v, l, b], f32>
!c = !tn.tensor<[d, e, f, g, h, i, j, p, q, r, s, t, u, v, l, c], f32>
!ab = !tn.tensor<[a, b], f32>
!bc = !tn.tensor<[b, c], f32>
!a1 = !tn.tensor<[p, q, r, s, t, u, v, l, a], f32>
!b1 = !tn.tensor<[p, q, r, s, t, u, v, l, b], f32>
!b2 = !tn.tensor<[d, e, f, g, h, i, j, l, b], f32>
!c2 = !tn.tensor<[d, e, f, g, h, i, j, l, c], f32>
tn.program version 2 attributes {machine = #sunway} {
  %a = tn.input 0 : !a
  %ab = tn.input 1 : !ab
  %bc = tn.input 2 : !bc
  %c = tn.fuse %a, %ab, %bc over [] lanes [l] {tn.team} : (!a, !ab, !bc) -> !c {
  ^bb0(%stem: !a, %first: !ab, %second: !bc):
    // expected-error @+1 {{needs a team of more than 64 CPEs}}
    %b = tn.fuse %stem, %first over [d, e, f, g, h, i, j] lanes [l] : (!a, !ab) -> !b {
    ^bb0(%tile: !a1, %gate: !ab):
      %0 = tn.contract %tile, %gate : (!a1, !ab) -> !b1
      tn.yield %0 : !b1
    }
    %c = tn.fuse %b, %second over [p, q, r, s, t, u, v] lanes [l] : (!b, !bc) -> !c {
    ^bb0(%tile: !b2, %gate: !bc):
      %0 = tn.contract %tile, %gate : (!b2, !bc) -> !c2
      tn.yield %0 : !c2
    }
    tn.yield %c : !c
  }
  tn.result %c : !c
}
