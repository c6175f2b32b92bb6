#include "support/launch.hpp"

#ifdef PRICEQ_WITH_MPI
#include <cstdlib>

#include "priceq/study/mpi.hpp"
#endif

namespace support {

priceq::study::Processes join_processes() {
#ifdef PRICEQ_WITH_MPI
    // Starting MPI takes longer than most solves, so a program run by hand does without.
    for (const char* const variable : {"PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_RANK"}) {
        if (std::getenv(variable) != nullptr) {
            int provided = 0;
            MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
            std::atexit([] { MPI_Finalize(); });
            return priceq::study::mpi_processes();
        }
    }
#endif
    return {};
}

}  // namespace support
