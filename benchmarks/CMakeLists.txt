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
