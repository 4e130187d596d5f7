tnc_library(TncCircuit
  Amplitudes.cpp
  BitTensor.cpp
  GateList.cpp
  Generators.cpp
  Matrices.cpp
  Reader.cpp
  Scanning.cpp
  StateBuilder.cpp
  LINK TncText)
