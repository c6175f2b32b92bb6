# Settings for the project's own programs. None of this reaches a user of priceq::priceq.

set(PRICEQ_MODELS sales search customers menu_cost calvo)
set(PRICEQ_EXECUTABLES priceq-sales priceq-search priceq-customers priceq-menu-cost priceq-calvo)

function(priceq_configure target)
  target_link_libraries(${target} PRIVATE priceq::priceq)
  target_compile_definitions(${target} PRIVATE EIGEN_MAX_ALIGN_BYTES=64)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic
    $<$<BOOL:${PRICEQ_WARNINGS_AS_ERRORS}>:-Werror>
    $<$<BOOL:${PRICEQ_NATIVE}>:-march=native>)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF CXX_SCAN_FOR_MODULES OFF EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
endfunction()

# One program from every source file in a folder. The files are compiled as one unit, so that the
# solver's templates are instantiated once; -DPRICEQ_UNITY=OFF compiles them one by one.
option(PRICEQ_UNITY "Compile each program as one translation unit" ON)
function(priceq_add_program target folder destination)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${target} ${sources})
  priceq_configure(${target})
  set_target_properties(${target} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${destination}
    UNITY_BUILD ${PRICEQ_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# For a program whose time goes on the compiled solvers. It builds sooner.
function(priceq_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# Links the compiled solvers of the model that `name` begins with, or else of all five. One model's
# programs then do not wait for the others.
function(priceq_link_solvers target name)
  set(models ${PRICEQ_MODELS})
  foreach(model ${PRICEQ_MODELS})
    if(name MATCHES "^${model}")
      set(models ${model})
    endif()
  endforeach()
  list(TRANSFORM models PREPEND priceq_solvers_)
  target_link_libraries(${target} PRIVATE ${models})
endfunction()

find_program(PRICEQ_CCACHE ccache)
if(PRICEQ_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${PRICEQ_CCACHE})
endif()
