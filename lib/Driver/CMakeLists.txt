tnc_library(TncDriver
  Cache/Cache.cpp
  Cache/CacheKey.cpp
  Commands/Build.cpp
  Commands/CompileCommand.cpp
  Commands/Escalation.cpp
  Commands/Input.cpp
  Commands/Library.cpp
  Commands/PlanCommand.cpp
  Commands/Preparation.cpp
  Commands/Report.cpp
  Commands/RunCommand.cpp
  Commands/SunwayReport.cpp
  Driver.cpp
  Options/CommandLine.cpp
  Options/CompileOptions.cpp
  Options/Conflicts.cpp
  Options/Help.cpp
  Options/Options.cpp
  System/Files.cpp
  System/Host.cpp
  System/Process.cpp
  System/Signals.cpp
  Toolchain/SunwayJob.cpp
  Toolchain/Toolchain.cpp
  # The interpreter comes first, so that no part of tnc_runtime needs OpenMP.
  LINK tnc_interpreter TncCompiler TncNetworkImport TncQuery TncReport tnc_runtime)
target_include_directories(TncDriver PRIVATE .)
set_property(SOURCE Driver.cpp
  PROPERTY COMPILE_DEFINITIONS TNC_VERSION="${PROJECT_VERSION}")
