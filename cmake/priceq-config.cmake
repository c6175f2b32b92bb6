include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
find_dependency(Boost 1.74 CONFIG)

if(NOT TARGET priceq::priceq)
  include(${CMAKE_CURRENT_LIST_DIR}/priceq-targets.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/priceq-threads.cmake)
  priceq_use_threads(priceq::priceq)
endif()
