# A user's project. scripts/check-package copies it away and adds the README's program as main.cpp.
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
