add_executable(tn-opt tn-opt.cpp)
target_link_libraries(tn-opt PRIVATE TncConversion TncTransforms)
tnc_use_mlir(tn-opt)
