tnc_mlir_library(TncDialect
  Bytecode.cpp
  DerivativeOp.cpp
  IndexSyntax.cpp
  Indices.cpp
  ProgramOp.cpp
  ProgramSyntax.cpp
  QueryVerifier.cpp
  SlicingOps.cpp
  TNAttributes.cpp
  TNDialect.cpp
  TNOps.cpp
  TNTypes.cpp
  Teams.cpp
  TreeOp.cpp
  LINK TncModel tnc_abi)
