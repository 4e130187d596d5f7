tnc_library(TncQuery
  Amplitudes.cpp
  Draw/Classical.cpp
  Draw/Clifford.cpp
  Draw/Descent.cpp
  Draw/Exact.cpp
  Draw/Schedule.cpp
  Estimate.cpp
  Expect/Cone.cpp
  Expect/Sandwich.cpp
  Expectation.cpp
  Job/CircuitJob.cpp
  Job/Readout.cpp
  Job/SamplingJob.cpp
  LightCone.cpp
  Measurement.cpp
  OpenQubits.cpp
  PauliSum.cpp
  Sampling.cpp
  Shape.cpp
  State/BitTensor.cpp
  State/Cancellation.cpp
  State/DenseState.cpp
  State/Fusion.cpp
  State/StateBuilder.cpp
  Subcircuit.cpp
  LINK TncCircuit TncSearch tnc_runtime)
target_include_directories(TncQuery PRIVATE .)
