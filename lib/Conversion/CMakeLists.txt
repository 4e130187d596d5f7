tnc_mlir_library(TncConversion
  Common/Addressing.cpp
  Common/CBuilder.cpp
  Common/Legality.cpp
  Common/PackPlan.cpp
  Common/ProgramData.cpp
  Common/ProgramLowering.cpp
  TNToEmitC/KernelLibrary.cpp
  TNToEmitC/TNToEmitC.cpp
  TNToEmitC/TileLoop.cpp
  LINK TncAnalysis)
