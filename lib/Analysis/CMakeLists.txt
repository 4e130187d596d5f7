tnc_mlir_library(TncAnalysis
  Profile.cpp
  Resources.cpp
  StepShape.cpp
  TreeModel.cpp
  LINK TncDialect TncModel TncSearch tnc_runtime)
