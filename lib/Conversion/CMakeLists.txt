tnc_mlir_library(TncConversion
  Common/Addressing.cpp
  Common/CBuilder.cpp
  Common/Description.cpp
  Common/DescriptionPrinter.cpp
  Common/Fingerprint.cpp
  Common/GradientDescription.cpp
  Common/Legality.cpp
  Common/PackPlan.cpp
  Common/ProgramData.cpp
  Common/ProgramLowering.cpp
  Common/StageLowering.cpp
  TNToEmitC/KernelLibrary.cpp
  TNToEmitC/TNToEmitC.cpp
  TNToEmitC/TileLoop.cpp
  TNToSunway/Access.cpp
  TNToSunway/Actions.cpp
  TNToSunway/Comments.cpp
  TNToSunway/CpeFile.cpp
  TNToSunway/GroupPlan.cpp
  TNToSunway/Ldm.cpp
  TNToSunway/Maps.cpp
  TNToSunway/TNToSunway.cpp
  LINK TncTransforms tnc_sunway)

add_subdirectory(TNToLinalg)
