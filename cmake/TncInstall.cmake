# What `cmake --install` and `cpack` deliver. tnc finds its runtime relative to
# its own binary, so the folders below the prefix are fixed.

if(NOT TNC_STATIC_MLIR)
  # MLIR's library is outside the loader's own folders.
  set_target_properties(tnc tn-opt PROPERTIES
    INSTALL_RPATH ${LLVM_LIBRARY_DIR} BUILD_WITH_INSTALL_RPATH ON)
endif()
install(TARGETS tnc tn-opt COMPONENT tools)
install(FILES $<TARGET_FILE:tnc_runtime> DESTINATION lib COMPONENT tools)
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/tnc DESTINATION share
  USE_SOURCE_PERMISSIONS COMPONENT tools)
install(FILES README.md DESTINATION share/doc/tnc COMPONENT manual)
install(DIRECTORY docs DESTINATION share/doc/tnc COMPONENT manual)

# The notices of what the tools embed, as Debian keeps them.
install(FILES NOTICE.md DESTINATION share/doc/tnc COMPONENT tools)
foreach(package IN ITEMS libc6-dev libstdc++-12-dev llvm-22-dev zlib1g-dev)
  install(FILES /usr/share/doc/${package}/copyright OPTIONAL
    DESTINATION share/doc/tnc/notices RENAME ${package}.txt COMPONENT tools)
endforeach()
foreach(licence IN ITEMS Apache-2.0 GPL-3 LGPL-2.1)
  install(FILES /usr/share/common-licenses/${licence} OPTIONAL
    DESTINATION share/doc/tnc/notices COMPONENT tools)
endforeach()

# find_package(TNC), for other MLIR projects.
include(CMakePackageConfigHelpers)
install(TARGETS TncAnalysis TncCompiler TncConversion TncCost TncDialect TncModel
    TncSearch TncTarget TncToLinalg TncTransforms
    tnc-base tnc-mlir tnc-warnings tnc_abi tnc_runtime tnc_sunway
  EXPORT TNCTargets ARCHIVE DESTINATION lib COMPONENT development)
install(EXPORT TNCTargets NAMESPACE TNC:: DESTINATION lib/cmake/TNC
  COMPONENT development)
install(DIRECTORY include/ runtime/include/ ${PROJECT_BINARY_DIR}/include/
  DESTINATION include COMPONENT development
  FILES_MATCHING PATTERN *.h PATTERN *.inc)
install(DIRECTORY dialects/ DESTINATION include/tnc/dialects COMPONENT development
  FILES_MATCHING PATTERN *.td)
configure_file(cmake/TNCConfig.cmake.in TNCConfig.cmake @ONLY)
write_basic_package_version_file(TNCConfigVersion.cmake
  COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/TNCConfig.cmake
  ${PROJECT_BINARY_DIR}/TNCConfigVersion.cmake
  DESTINATION lib/cmake/TNC COMPONENT development)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The tnc project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Compiles a quantum circuit or an einsum to a stand-alone executable.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# tnc runs the C compiler, and make for the Sunway targets.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc, libc6-dev, make, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libmlir-22-dev, libopenmpi-dev, llvm-22-dev")
include(CPack)
