option(TNC_BUILD_FUZZERS
  "Build libFuzzer targets, and the importers with sanitizers (needs Clang)" OFF)
if(NOT TNC_BUILD_FUZZERS)
  return()
endif()

find_package(GTest REQUIRED)

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
foreach(library TncText TncCircuit TncNetworkImport)
  target_compile_options(${library} PUBLIC ${sanitizers} -O1 -UNDEBUG
    PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(${library} PUBLIC ${sanitizers})
endforeach()

add_executable(CircuitFuzzer CircuitFuzzer.cpp ../unit/Import/CircuitTesting.cpp)
target_link_libraries(CircuitFuzzer PRIVATE TncCircuit GTest::gmock)
add_executable(NetworkFuzzer NetworkFuzzer.cpp)
target_link_libraries(NetworkFuzzer PRIVATE TncNetworkImport)

foreach(fuzzer CircuitFuzzer NetworkFuzzer)
  target_link_libraries(${fuzzer} PRIVATE tnc-warnings)
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
endforeach()
