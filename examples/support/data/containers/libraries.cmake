# The optional libraries behind data files. A build without one refuses the files that need it.
# Each is looked for under CMAKE_PREFIX_PATH, in the system's folders and in an active conda prefix.

function(priceq_use_data_library target name header library files package)
  string(TOUPPER ${name} key)
  option(PRICEQ_WITH_${key} "Read ${files} if ${name} is found" ON)
  if(PRICEQ_WITH_${key})
    find_path(PRICEQ_${key}_INCLUDE_DIR ${header} PATHS $ENV{CONDA_PREFIX}/include)
    find_library(PRICEQ_${key}_LIBRARY ${library} PATHS $ENV{CONDA_PREFIX}/lib)
    mark_as_advanced(PRICEQ_${key}_INCLUDE_DIR PRICEQ_${key}_LIBRARY)
  endif()
  if(PRICEQ_WITH_${key} AND PRICEQ_${key}_INCLUDE_DIR AND PRICEQ_${key}_LIBRARY)
    target_include_directories(${target} SYSTEM PRIVATE ${PRICEQ_${key}_INCLUDE_DIR})
    target_link_libraries(${target} PRIVATE ${PRICEQ_${key}_LIBRARY})
    target_compile_definitions(${target} PUBLIC PRICEQ_HAS_${key})
  else()
    message(STATUS "Without ${name}, the executables will refuse ${files}. It comes with ${package}.")
  endif()
endfunction()

priceq_use_data_library(priceq_support zlib zlib.h z ".gz files" zlib1g-dev)
priceq_use_data_library(priceq_support libarchive archive.h archive ".zip and .xlsx files" libarchive-dev)
priceq_use_data_library(priceq_support expat expat.h expat ".xlsx files" libexpat1-dev)
priceq_use_data_library(priceq_support ReadStat readstat.h readstat "Stata, SPSS and SAS files" libreadstat-dev)
