// The equilibrium of priceq::search, for priceq::compiled.
#include "priceq/search/templates.hpp"

namespace priceq::search::detail {

template Solution solve_market(const Parameters&, const Primitives&, const Options&);
template MarkupSummary summarise_markups(const Pricing<double>&, int);
template PassThrough measure_pass_through(const Pricing<double>&, const std::vector<Rank>&);

}  // namespace priceq::search::detail
