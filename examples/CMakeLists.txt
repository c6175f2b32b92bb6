find_package(fmt REQUIRED)

# Programs that use nothing but the library: build/quickstart/sales, build/own_model/sweep, ...
foreach(folder quickstart own_model)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${folder}-${name} ${source})
    priceq_configure(${folder}-${name})
    if(NOT name MATCHES "^(study|expectations)$")
      priceq_link_solvers(${folder}-${name} ${name})
    endif()
    set_target_properties(${folder}-${name} PROPERTIES
      OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  endforeach()
endforeach()

# It includes Eigen itself, where g++ 12 warns falsely of its own AVX-512 header.
target_compile_options(own_model-new_keynesian PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)

add_subdirectory(support)
foreach(model ${PRICEQ_MODELS})
  string(REPLACE "_" "-" name priceq-${model})
  priceq_add_program(${name} ${model} bin)
  if(TARGET ${name})
    target_link_libraries(${name} PRIVATE priceq_support)
    priceq_link_solvers(${name} ${model})
    priceq_optimise_lightly(${name})
  endif()
endforeach()
# These two run over every row of a price file.
set_source_files_properties(menu_cost/price_file.cpp menu_cost/concentration.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
