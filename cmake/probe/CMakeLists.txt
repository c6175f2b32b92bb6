# Runs the tests of scripts/packages.txt that need a compiler, and writes those that pass to a file.
cmake_minimum_required(VERSION 3.21)
project(probe LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #include <chrono>
  #include <ranges>
  int main() { return *std::views::iota(0).begin() + std::chrono::year{2000}.ok(); }" has_cxx20)

set(passed "")
foreach(test ${TESTS})
  set(found FALSE)
  if(test STREQUAL compiler)
    set(found ${has_cxx20})
  elseif(test MATCHES "^package:(.+):(.+)")
    set(name ${CMAKE_MATCH_1})
    set(oldest ${CMAKE_MATCH_2})
    find_package(${name} CONFIG QUIET)
    if(${name}_FOUND AND NOT ${name}_VERSION VERSION_LESS oldest)
      set(found TRUE)
    endif()
  elseif(test MATCHES "^header:(.+)")
    unset(found)
    find_path(found ${CMAKE_MATCH_1} NO_CACHE)
  endif()
  if(found)
    string(APPEND passed "${test}\n")
  endif()
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/passed.txt "${passed}")
