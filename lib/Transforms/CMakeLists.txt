tnc_mlir_library(TncTransforms
  ApplySlices.cpp
  ChooseKernels.cpp
  ChooseStrided.cpp
  DenseTensor.cpp
  FactorIndices.cpp
  Fuse.cpp
  Layout.cpp
  PlanMemory.cpp
  PrintLifetimes.cpp
  SearchPasses.cpp
  Simplify.cpp
  Subtile.cpp
  Tiling.cpp
  LINK TncAnalysis)
