add_subdirectory(Circuit)
add_subdirectory(Network)
