# A user's project. scripts/check-package copies it away, with the README's program as main.cpp and
# the programs of the first release beside it.
cmake_minimum_required(VERSION 3.21)
project(model LANGUAGES CXX)

if(PRICEQ_URL)
  include(FetchContent)
  FetchContent_Declare(priceq GIT_REPOSITORY ${PRICEQ_URL} GIT_TAG ${PRICEQ_TAG})
  FetchContent_MakeAvailable(priceq)
else()
  find_package(priceq 0.1 REQUIRED)
endif()

if(TARGET priceq-sales OR TARGET test-core)
  message(FATAL_ERROR "As a subproject, priceq must add no examples or tests.")
endif()

add_executable(model main.cpp)
target_link_libraries(model PRIVATE priceq::priceq)

add_executable(model-compiled main.cpp)
target_link_libraries(model-compiled PRIVATE priceq::compiled)

# Written against the release, these must build and run unchanged with the headers alone.
file(GLOB programs released/*/*.cpp)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  add_executable(released-${name} ${program})
  target_link_libraries(released-${name} PRIVATE priceq::priceq)
  target_compile_definitions(released-${name} PRIVATE NDEBUG)
endforeach()

# Tuned to this processor, the quickstarts must work with a library that is not.
file(GLOB programs released/quickstart/*.cpp)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  add_executable(native-${name} ${program})
  target_link_libraries(native-${name} PRIVATE priceq::compiled)
  target_compile_options(native-${name} PRIVATE -O2 -march=native)
endforeach()
