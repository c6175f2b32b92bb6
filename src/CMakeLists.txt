# priceq::compiled: the solvers for `double` and the default primitives, built once.
set(objects)
foreach(model ${PRICEQ_MODELS})
  file(GLOB sources CONFIGURE_DEPENDS ${model}*.cpp)
  add_library(priceq_solvers_${model} OBJECT EXCLUDE_FROM_ALL ${sources})
  priceq_configure(priceq_solvers_${model})
  target_compile_definitions(priceq_solvers_${model} PUBLIC PRICEQ_COMPILED)
  list(APPEND objects $<TARGET_OBJECTS:priceq_solvers_${model}>)
endforeach()

add_library(priceq_compiled STATIC EXCLUDE_FROM_ALL ${objects})
add_library(priceq::compiled ALIAS priceq_compiled)
target_link_libraries(priceq_compiled INTERFACE priceq::priceq)
# Eigen aligns its arrays to suit the processor. Both sides of the link must agree on how.
target_compile_definitions(priceq_compiled INTERFACE PRICEQ_COMPILED EIGEN_MAX_ALIGN_BYTES=64)
