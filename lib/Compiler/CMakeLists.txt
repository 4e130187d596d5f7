tnc_mlir_library(TncCompiler
  Compilation.cpp
  NetworkToIR.cpp
  Pipeline.cpp
  LINK TncConversion TncTransforms)
