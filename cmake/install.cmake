# What `cmake --install` and `cpack -G TGZ` deliver.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/priceq)

install(DIRECTORY include/priceq TYPE INCLUDE)
install(TARGETS priceq EXPORT priceq INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT priceq NAMESPACE priceq:: FILE priceq-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(priceq-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/priceq-config.cmake cmake/priceq-threads.cmake
              ${PROJECT_BINARY_DIR}/priceq-config-version.cmake
        DESTINATION ${package_folder})

# The pkg-config file finds the headers from its own place, so the package can be moved.
file(RELATIVE_PATH include_from_pkgconfig
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/priceq.pc.in priceq.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/priceq.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# An installed program may run on another processor. If the executables in build/bin are tuned to
# this one, portable twins are built when the installation asks for them.
if(PRICEQ_BUILD_EXAMPLES AND PRICEQ_NATIVE)
  configure_file(cmake/install-portable.cmake.in install-portable.cmake @ONLY)
  install(SCRIPT ${PROJECT_BINARY_DIR}/install-portable.cmake)
elseif(PRICEQ_BUILD_EXAMPLES)
  install(TARGETS ${PRICEQ_EXECUTABLES})
endif()

set(CPACK_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build[^/]*/" "/results/")
include(CPack)
