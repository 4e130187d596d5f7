// RUN: tn-opt %s -split-input-file -verify-diagnostics

// expected-error @+1 {{can have moves only for samples}}
module attributes {tn.query = #tn.query<kind = samples, samples = 1, moves = [1]>} {
  tn.program version 2 bitstring "x0" {
    %0 = tn.constant [0.6, 0.8] : !tn.tensor<[a], f32>
    tn.result %0 : !tn.tensor<[a], f32>
  }
}

// -----

// expected-error @+1 {{must give move 0 a program and qubits that exist}}
module attributes {tn.query = #tn.query<kind = samples, samples = 1, moves = [#tn.move<kind = redraw, program = 1>]>} {
  tn.program version 2 bitstring "x0" {
    %0 = tn.constant [0.6, 0.8] : !tn.tensor<[a], f32>
    tn.result %0 : !tn.tensor<[a], f32>
  }
}

// -----

// expected-error @+1 {{must give move 0 a program and qubits that exist}}
module attributes {tn.query = #tn.query<kind = samples, samples = 1, moves = [#tn.move<kind = flip, qubits = [0], reads = [-3]>]>} {
  tn.program version 2 bitstring "x0" {
    %0 = tn.constant [0.6, 0.8] : !tn.tensor<[a], f32>
    tn.result %0 : !tn.tensor<[a], f32>
  }
}

// -----

// expected-error @+1 {{closed ones to sweep}}
module attributes {tn.query = #tn.query<kind = samples, samples = 1, moves = [#tn.move<kind = sweep, qubits = [0]>]>} {
  tn.program version 2 bitstring "x0" {
    %0 = tn.constant [0.6, 0.8] : !tn.tensor<[a], f32>
    tn.result %0 : !tn.tensor<[a], f32>
  }
}

// -----

// expected-error @+1 {{must give move 1 a program whose input is what the move before carries on}}
module attributes {tn.query = #tn.query<kind = samples, samples = 1, moves = [#tn.move<kind = start>, #tn.move<kind = descend>]>} {
  tn.program version 2 bitstring "x0" {
    %0 = tn.constant [0.6, 0.8] : !tn.tensor<[a], f32>
    tn.result %0 : !tn.tensor<[a], f32>
  }
}

// -----

// expected-error @+1 {{an x for each of its qubits}}
module attributes {tn.query = #tn.query<kind = samples, samples = 1, moves = [#tn.move<kind = start, qubits = [0, 1]>]>} {
  tn.program version 2 bitstring "x0" {
    %0 = tn.constant [0.6, 0.8] : !tn.tensor<[a], f32>
    tn.result %0 : !tn.tensor<[a], f32>
  }
}
