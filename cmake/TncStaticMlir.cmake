# What this build links for LLVM and MLIR: tnc_llvm_link and tnc_mlir_link. With
# their static archives, tnc needs neither where it runs, and starts sooner.

find_library(TNC_LLVM_ARCHIVE libLLVMSupport.a PATHS ${LLVM_LIBRARY_DIR} NO_DEFAULT_PATH)
find_library(TNC_MLIR_ARCHIVE libMLIRIR.a PATHS ${LLVM_LIBRARY_DIR} NO_DEFAULT_PATH)
include(CMakeDependentOption)
cmake_dependent_option(TNC_STATIC_MLIR "Link the static archives of MLIR and LLVM" ON
  "TNC_LLVM_ARCHIVE;TNC_MLIR_ARCHIVE" OFF)
if(NOT TNC_STATIC_MLIR)
  set(tnc_llvm_link LLVM)
  set(tnc_mlir_link MLIR)
  return()
endif()

# tnc_group_archives(<name> <targets>...) writes a linker script for their archives
# and all that those need. The targets themselves would bring in libLLVM.so and Z3.
function(tnc_group_archives name)
  set(left ${ARGN})
  set(seen)
  set(archives)
  while(NOT "${left}" STREQUAL "")
    list(POP_FRONT left target)
    if(target IN_LIST seen OR NOT TARGET "${target}")
      continue()
    endif()
    list(APPEND seen ${target})
    if(EXISTS ${LLVM_LIBRARY_DIR}/lib${target}.a)
      string(APPEND archives "  \"${LLVM_LIBRARY_DIR}/lib${target}.a\"\n")
      get_target_property(needed ${target} INTERFACE_LINK_LIBRARIES)
      list(APPEND left ${needed})
    endif()
  endwhile()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/${name}.ld CONTENT "GROUP(\n${archives})\n")
endfunction()

set(llvm_parts LLVMSupport LLVMTargetParser)
tnc_group_archives(llvm ${llvm_parts})
tnc_group_archives(mlir ${llvm_parts} LLVMRemarks
  MLIRComplexDialect MLIREmitCTransforms MLIRLinalgDialect MLIROptLib MLIRTargetCpp
  MLIRTransforms)

set(tnc_llvm_link ${PROJECT_BINARY_DIR}/llvm.ld ${CMAKE_DL_LIBS}
  -static-libstdc++ -Wl,--gc-sections)
set(tnc_mlir_link ${PROJECT_BINARY_DIR}/mlir.ld)
