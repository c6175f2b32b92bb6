# Flags that change the arithmetic must stop the build and say why; harmless ones must not.
# Run as: cmake -DCOMPILER=g++ -P tests/flags.cmake
set(header ${CMAKE_CURRENT_LIST_DIR}/../include/priceq/core/detail/arithmetic.hpp)

macro(compile flags)
  separate_arguments(words UNIX_COMMAND "${flags}")
  execute_process(
    COMMAND ${COMPILER} -std=c++20 -O2 ${words} -include ${header} -S -o - -x c++ /dev/null
    RESULT_VARIABLE failed ERROR_VARIABLE complaint OUTPUT_QUIET)
endmacro()

foreach(flags -ffast-math -Ofast -funsafe-math-optimizations -ffinite-math-only -freciprocal-math
              "-fassociative-math -fno-signed-zeros -fno-trapping-math"
              "-ffast-math -fno-finite-math-only")
  compile("${flags}")
  if(NOT failed OR NOT complaint MATCHES "priceq.*-ffast-math")
    message(SEND_ERROR "${flags} was not refused by name: ${complaint}")
  endif()
endforeach()

foreach(flags -O0 -fno-math-errno -fno-trapping-math -ffp-contract=fast "-ffast-math -fno-fast-math")
  compile("${flags}")
  if(failed)
    message(SEND_ERROR "${flags} was refused: ${complaint}")
  endif()
endforeach()
