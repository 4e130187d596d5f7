cmake_minimum_required(VERSION 3.21)
project(downstream LANGUAGES C CXX)

find_package(TNC REQUIRED)
add_executable(plan plan.cpp)
target_link_libraries(plan PRIVATE TNC::TncTransforms)
