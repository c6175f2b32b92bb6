find_package(benchmark REQUIRED)

# One Google Benchmark program for each folder: build/benchmarks/benchmark-sales, ...
add_custom_target(benchmarks)
foreach(part ${PRICEQ_MODELS} study)
  priceq_add_program(benchmark-${part} ${part} benchmarks)
  if(TARGET benchmark-${part})
    target_include_directories(benchmark-${part} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(benchmark-${part} PRIVATE benchmark::benchmark_main)
    priceq_link_solvers(benchmark-${part} ${part})
    add_dependencies(benchmarks benchmark-${part})
  endif()
endforeach()

# Reading a file is the executables' work, so this one is built from their sources.
if(PRICEQ_BUILD_EXAMPLES)
  priceq_add_program(benchmark-data data benchmarks)
  target_sources(benchmark-data PRIVATE ${PROJECT_SOURCE_DIR}/examples/menu_cost/price_file.cpp)
  target_include_directories(benchmark-data PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(benchmark-data PRIVATE PRICEQ_BENCHMARK_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")
  target_link_libraries(benchmark-data PRIVATE benchmark::benchmark_main priceq_support)
  add_dependencies(benchmarks benchmark-data)
endif()
