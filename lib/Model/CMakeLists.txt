tnc_library(TncModel Quantities.cpp)
