find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(priceq_support STATIC ${sources})
priceq_configure(priceq_support)
# Each folder is compiled as one unit.
set_target_properties(priceq_support PROPERTIES UNITY_BUILD ${PRICEQ_UNITY} UNITY_BUILD_MODE GROUP)
foreach(folder data flags output studies)
  file(GLOB_RECURSE group ${folder}/*.cpp)
  set_source_files_properties(${group} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set_source_files_properties(program.cpp ranks.cpp PROPERTIES UNITY_GROUP flags)
target_include_directories(priceq_support PUBLIC ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(priceq_support
  PUBLIC fmt::fmt
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
include(data/containers/libraries.cmake)
# Parsing flags is never the slow part of a run, but optimising it is the slow part of a build.
set_source_files_properties(flags/command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)

# Only one file changes with MPI, so switching it on rebuilds next to nothing.
if(PRICEQ_WITH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  set_source_files_properties(launch.cpp PROPERTIES
    COMPILE_DEFINITIONS "PRICEQ_WITH_MPI;${MPI_CXX_COMPILE_DEFINITIONS}"
    INCLUDE_DIRECTORIES "${MPI_CXX_INCLUDE_DIRS}")
  target_link_libraries(priceq_support INTERFACE $<LINK_ONLY:MPI::MPI_CXX>)
  set_target_properties(MPI::MPI_CXX PROPERTIES IMPORTED_GLOBAL ON)
endif()

# g++ 12 sees an impossible overlap in ordinary std::string assignments (its bug 105329), and
# members that are unset in nested aggregates, which it would destroy only if they had been built.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  target_compile_options(priceq_support PUBLIC -Wno-restrict)
  target_compile_options(priceq_support PRIVATE -Wno-maybe-uninitialized)
endif()
