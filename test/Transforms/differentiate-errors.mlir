// RUN: tn-opt %s -split-input-file -tn-differentiate -verify-diagnostics

// expected-error @+1 {{only a scalar has a gradient}}
tn.program version 2 {
  %a = tn.input 0 : !tn.tensor<[i], f64>
  tn.result %a : !tn.tensor<[i], f64>
}

// -----

tn.program version 2 {
  %a = tn.input 0 : !tn.tensor<[i], f64>
  // expected-error @+1 {{has no loops yet; run -tn-apply-slices}}
  %0 = tn.network %a : (!tn.tensor<[i], f64>) -> !tn.tensor<[], f64>
  tn.result %0 : !tn.tensor<[], f64>
}

// -----

tn.program version 2 {
  %a = tn.input 0 : !tn.tensor<[], f64>
  // expected-error @+1 {{cannot be differentiated; ask for the gradient before the plan is made}}
  %0 = tn.pack %a : (!tn.tensor<[], f64>) -> !tn.tensor<[], f64>
  tn.result %0 : !tn.tensor<[], f64>
}

// -----

tn.program version 2 {
  %a = tn.input 0 : !tn.tensor<[], f64>
  // expected-error @+1 {{needs a program whose 'gradient' is derived}}
  tn.derivative %a by %a[] : !tn.tensor<[], f64>, !tn.tensor<[], f64>
  tn.result %a : !tn.tensor<[], f64>
}

// -----

tn.program version 2 attributes {gradient = #tn.gradient<derived = true>} {
  %a = tn.input 0 : !tn.tensor<[], f64>
  // expected-error @+1 {{needs an input, or else a scalar, a parameter and a slope}}
  tn.derivative %a parameter 0 slope [1.0] : !tn.tensor<[], f64>
  tn.result %a : !tn.tensor<[], f64>
}

// -----

tn.program version 2 attributes {gradient = #tn.gradient<inputs = [1], derived = true>} {
  %a = tn.input 0 : !tn.tensor<[], f64>
  // expected-error @+1 {{must be by one input of the program's 'gradient'}}
  tn.derivative %a by %a[] : !tn.tensor<[], f64>, !tn.tensor<[], f64>
  tn.result %a : !tn.tensor<[], f64>
}

// -----

tn.program version 2 attributes {gradient = #tn.gradient<derived = true>} {
  %a = tn.input 0 : !tn.tensor<[], f64>
  %b = tn.input 1 : !tn.tensor<[i], f64>
  // expected-error @+1 {{may have only the input's indices that it does not fix}}
  tn.derivative %b by %a[] : !tn.tensor<[i], f64>, !tn.tensor<[], f64>
  tn.result %a : !tn.tensor<[], f64>
}
