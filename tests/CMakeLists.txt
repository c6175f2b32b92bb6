find_package(Catch2 REQUIRED)

# One Catch2 program for each folder of include/priceq.
foreach(part core numerics study ${PRICEQ_MODELS})
  priceq_add_program(test-${part} ${part} tests)
  if(TARGET test-${part})
    target_include_directories(test-${part} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(test-${part} PRIVATE PRICEQ_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
    target_link_libraries(test-${part} PRIVATE Catch2::Catch2WithMain)
    add_test(NAME ${part} COMMAND test-${part})
  endif()
endforeach()
