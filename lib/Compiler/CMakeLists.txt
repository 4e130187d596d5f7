tnc_mlir_library(TncCompiler
  ChooseStorage.cpp
  Compilation.cpp
  Configure.cpp
  Details.cpp
  FitMemory.cpp
  Interpretation.cpp
  NetworkToIR.cpp
  Pipeline.cpp
  Planner.cpp
  Queries.cpp
  Stages.cpp
  LINK TncTarget)
