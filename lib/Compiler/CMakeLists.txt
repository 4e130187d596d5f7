tnc_mlir_library(TncCompiler
  Compilation.cpp
  Details.cpp
  NetworkToIR.cpp
  Pipeline.cpp
  Queries.cpp
  SettledPlan.cpp
  StorageChoice.cpp
  Unit.cpp
  LINK TncConversion TncTransforms)
