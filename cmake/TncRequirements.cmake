# Names all missing system packages at once, before CMake fails on the first.

# tnc_require(<Debian package> <file or program> <folders>...)
function(tnc_require package name)
  find_file(found_${package} ${name} HINTS ${ARGN} ENV PATH NO_CACHE)
  if(NOT found_${package})
    set(missing ${missing} ${package} PARENT_SCOPE)
  endif()
endfunction()

set(missing)
# Another MLIR is the business of whoever names it.
if(NOT MLIR_DIR AND NOT MLIR_ROOT AND NOT DEFINED ENV{CMAKE_PREFIX_PATH}
    AND (SKBUILD OR NOT CMAKE_PREFIX_PATH))
  set(llvm /usr/lib/llvm-22)
  tnc_require(libmlir-22-dev MLIRConfig.cmake ${llvm}/lib/cmake/mlir)
  tnc_require(llvm-22-dev LLVMConfig.cmake ${llvm}/lib/cmake/llvm)
  tnc_require(mlir-22-tools mlir-tblgen ${llvm}/bin)
  tnc_require(zlib1g-dev zlib.h /usr/include)
  tnc_require(gcc gcc)
  tnc_require(g++ g++)
endif()
if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "tnc needs system packages that are missing. On Debian:\n"
    "  sudo apt-get install ${missing} clang-22")
endif()
