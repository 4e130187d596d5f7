tnc_library(TncDriver
  Cache.cpp
  CacheKey.cpp
  CircuitJob.cpp
  CommandLine.cpp
  Driver.cpp
  Files.cpp
  Host.cpp
  Input.cpp
  Library.cpp
  Options.cpp
  Pipeline.cpp
  Process.cpp
  Report.cpp
  Run.cpp
  SamplingJob.cpp
  Signals.cpp
  SunwayJob.cpp
  SunwayReport.cpp
  SunwayTarget.cpp
  Toolchain.cpp
  LINK TncCircuit TncCompiler TncNetworkImport TncReport tnc_runtime)
set_property(SOURCE Driver.cpp
  PROPERTY COMPILE_DEFINITIONS TNC_VERSION="${PROJECT_VERSION}")
