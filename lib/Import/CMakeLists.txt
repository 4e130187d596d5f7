tnc_library(TncText Text.cpp)

add_subdirectory(Circuit)
add_subdirectory(Network)
