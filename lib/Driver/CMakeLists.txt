tnc_library(TncDriver
  Cache.cpp
  CacheKey.cpp
  CommandLine.cpp
  Driver.cpp
  Files.cpp
  Host.cpp
  Input.cpp
  Options.cpp
  Pipeline.cpp
  Process.cpp
  Report.cpp
  Run.cpp
  Signals.cpp
  SunwayJob.cpp
  SunwayReport.cpp
  SunwayTarget.cpp
  Toolchain.cpp
  LINK TncCircuit TncCompiler TncNetworkImport tnc_runtime)
set_property(SOURCE Driver.cpp
  PROPERTY COMPILE_DEFINITIONS TNC_VERSION="${PROJECT_VERSION}")
