add_subdirectory(tn-opt)
add_subdirectory(tnc)
add_subdirectory(engine)
