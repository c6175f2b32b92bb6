// The Krusell-Smith method of priceq::menu_cost, for priceq::compiled.
#include "priceq/menu_cost/detail/forecasts/forecast_rule.hpp"
