tnc_mlir_library(TncAnalysis
  Estimate.cpp
  Gradient.cpp
  Memory.cpp
  Profile.cpp
  RealTensors.cpp
  SearchBounds.cpp
  StepShape.cpp
  Strided.cpp
  Time.cpp
  TreeModel.cpp
  Trips.cpp
  LINK TncDialect TncModel TncSearch tnc_abi)
