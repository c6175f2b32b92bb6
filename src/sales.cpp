// The entries of priceq::sales, for priceq::compiled.
#include "priceq/sales/detail/money/impulse.hpp"
#include "priceq/sales/detail/prices/inversion.hpp"
#include "priceq/sales/detail/prices/lockstep.hpp"

namespace priceq::sales::detail {

template Solution find_steady_state(const Parameters&, const Options&);
template BasicSolution<long double> find_steady_state(const BasicParameters<long double>&,
                                                      const Options&);
template std::vector<Solution> solve_in_lockstep<default_batch_width>(std::span<const Parameters>);

}  // namespace priceq::sales::detail
