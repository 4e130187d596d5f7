tnc_mlir_library(TncDialect
  IndexSyntax.cpp
  Indices.cpp
  TNAttributes.cpp
  TNDialect.cpp
  TNOps.cpp
  TNTypes.cpp
  LINK tnc_runtime)
