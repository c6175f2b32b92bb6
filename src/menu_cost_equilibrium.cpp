// The stationary equilibrium of priceq::menu_cost, for priceq::compiled.
#include "priceq/menu_cost/detail/methods/stationary.hpp"
