tnc_mlir_library(TncTransforms
  AngleSlopes.cpp
  ApplySlices.cpp
  ChooseKernels.cpp
  ChooseStrided.cpp
  DenseTensor.cpp
  Differentiate.cpp
  FactorIndices.cpp
  Fuse.cpp
  Layout.cpp
  PlanMemory.cpp
  PrintLifetimes.cpp
  SearchPasses.cpp
  Simplify.cpp
  Subtile.cpp
  Tape.cpp
  Tiling.cpp
  LINK TncAnalysis)
