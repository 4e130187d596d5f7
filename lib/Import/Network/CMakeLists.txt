tnc_library(TncNetworkImport
  Arrays.cpp
  Einsum.cpp
  JsonDocument.cpp
  JsonTree.cpp
  NetworkBuilder.cpp
  NetworkJson.cpp
  PlanJson.cpp
  LINK TncSearch TncText tnc_runtime)
