tnc_mlir_library(TncCompiler
  Compilation.cpp
  NetworkToIR.cpp
  Pipeline.cpp
  SettledPlan.cpp
  StorageChoice.cpp
  LINK TncConversion TncTransforms)
