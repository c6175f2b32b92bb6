# Gives the library target OpenMP if this compiler has it. The installed package runs this again,
# because the user's compiler need not be the one that made the package.
function(priceq_use_threads target)
  if(DEFINED PRICEQ_WITH_OPENMP AND NOT PRICEQ_WITH_OPENMP)
    return()
  endif()
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    set(PRICEQ_THREAD_LIBRARIES ${OpenMP_CXX_LIB_NAMES} PARENT_SCOPE)
    target_link_libraries(${target} INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
    # OpenMP would also switch on Eigen's threads, whose rounding depends on their number.
    target_compile_definitions(${target} INTERFACE $<BUILD_INTERFACE:EIGEN_DONT_PARALLELIZE>)
  endif()
endfunction()
