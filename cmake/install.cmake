# What `cmake --install` and `cpack -G TGZ` deliver.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(CPACK_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build[^/]*/" "/results/")
include(CPack)

set(binaries)
if(PRICEQ_BUILD_EXAMPLES)
  list(APPEND binaries ${PRICEQ_EXECUTABLES})
endif()
if(PRICEQ_INSTALL_COMPILED)
  list(APPEND binaries priceq_compiled)
endif()

# What is installed may run on another processor. A build that is tuned to this one therefore hands
# the installation to a twin, which has every setting of this build but PRICEQ_NATIVE.
if(PRICEQ_NATIVE AND PROJECT_IS_TOP_LEVEL)
  set(settings "set(PRICEQ_NATIVE OFF CACHE BOOL \"\" FORCE)\n")
  get_cmake_property(names CACHE_VARIABLES)
  foreach(name ${names})
    get_property(type CACHE ${name} PROPERTY TYPE)
    if(NOT type MATCHES "INTERNAL|STATIC" AND NOT name STREQUAL "PRICEQ_NATIVE")
      string(REPLACE UNINITIALIZED STRING type ${type})
      string(APPEND settings "set([=[${name}]=] [=[$CACHE{${name}}]=] CACHE ${type} \"\" FORCE)\n")
    endif()
  endforeach()
  file(WRITE ${PROJECT_BINARY_DIR}/portable-settings.cmake "${settings}")
  configure_file(cmake/install-portable.cmake.in install-portable.cmake @ONLY)
  install(SCRIPT ${PROJECT_BINARY_DIR}/install-portable.cmake)
  return()
endif()

# An installation needs no build before it.
if(binaries)
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
  math(EXPR jobs "${megabytes} / 2500 + 1")  # A compiler needs up to 2 GB here.
  if(jobs GREATER cores)
    set(jobs ${cores})
  endif()
  list(JOIN binaries " " targets)
  install(CODE "execute_process(COMMAND [[${CMAKE_COMMAND}]] --build [[${CMAKE_BINARY_DIR}]]
    --config \"\${CMAKE_INSTALL_CONFIG_NAME}\" --parallel ${jobs} --target ${targets}
    COMMAND_ERROR_IS_FATAL ANY)")
endif()
if(PRICEQ_BUILD_EXAMPLES)
  # They keep the way to libraries outside the system's folders, such as conda's.
  set_target_properties(${PRICEQ_EXECUTABLES} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${PRICEQ_EXECUTABLES})
  install(DIRECTORY examples/figures TYPE DOC)
endif()

# A pkg-config file finds the rest from its own place, so the package can be moved.
set(pkgconfig_folder ${CMAKE_INSTALL_DATADIR}/pkgconfig)
foreach(part INCLUDEDIR LIBDIR)
  file(RELATIVE_PATH relative_${part}
    ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_${part}})
endforeach()
configure_file(cmake/priceq.pc.in priceq.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/priceq.pc DESTINATION ${pkgconfig_folder})

install(DIRECTORY include/priceq TYPE INCLUDE)
install(TARGETS priceq EXPORT priceq INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(PRICEQ_INSTALL_COMPILED)
  install(TARGETS priceq_compiled EXPORT priceq)
  list(TRANSFORM PRICEQ_THREAD_LIBRARIES PREPEND -l OUTPUT_VARIABLE thread_flags)
  list(JOIN thread_flags " " thread_flags)
  configure_file(cmake/priceq-compiled.pc.in priceq-compiled.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/priceq-compiled.pc DESTINATION ${pkgconfig_folder})
endif()

set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/priceq)
install(EXPORT priceq NAMESPACE priceq:: FILE priceq-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(priceq-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/priceq-config.cmake cmake/priceq-threads.cmake
              ${PROJECT_BINARY_DIR}/priceq-config-version.cmake
        DESTINATION ${package_folder})

install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)
