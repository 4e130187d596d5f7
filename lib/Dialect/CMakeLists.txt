tnc_mlir_library(TncDialect TNOps.cpp TNTypes.cpp LINK tnc_runtime)
