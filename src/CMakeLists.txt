# priceq::compiled: the solvers for `double` and the default primitives, built once. As a
# subproject it is built only if something links it.
set(objects)
foreach(model ${PRICEQ_MODELS})
  set(part priceq_solvers_${model})
  file(GLOB sources CONFIGURE_DEPENDS ${model}*.cpp)
  add_library(${part} OBJECT EXCLUDE_FROM_ALL ${sources})
  priceq_configure(${part})
  target_compile_definitions(${part} PUBLIC PRICEQ_COMPILED)
  # A project that names no build type would get solvers that are fifty times slower.
  target_compile_options(${part} PRIVATE $<$<CONFIG:>:-O2>)
  set_target_properties(${part} PROPERTIES
    POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  list(APPEND objects $<TARGET_OBJECTS:${part}>)
endforeach()

add_library(priceq_compiled STATIC ${objects})
add_library(priceq::compiled ALIAS priceq_compiled)
set_target_properties(priceq_compiled PROPERTIES EXPORT_NAME compiled)
if(NOT PRICEQ_INSTALL OR NOT PRICEQ_INSTALL_COMPILED)
  set_target_properties(priceq_compiled PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
target_link_libraries(priceq_compiled INTERFACE priceq::priceq)
# Eigen aligns its arrays to suit the processor. Both sides of the link must agree on how.
target_compile_definitions(priceq_compiled INTERFACE PRICEQ_COMPILED EIGEN_MAX_ALIGN_BYTES=64)
# An installed library needs its OpenMP runtime even in a program that has no threads of its own.
foreach(runtime ${PRICEQ_THREAD_LIBRARIES})
  target_link_libraries(priceq_compiled INTERFACE
    $<INSTALL_INTERFACE:$<$<NOT:$<TARGET_EXISTS:OpenMP::OpenMP_CXX>>:${runtime}>>)
endforeach()
