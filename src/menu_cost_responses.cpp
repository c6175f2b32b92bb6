// The responses of priceq::menu_cost, for priceq::compiled.
#include "priceq/menu_cost/detail/block/impulse.hpp"
#include "priceq/menu_cost/detail/block/jacobians.hpp"
#include "priceq/menu_cost/detail/block/large_shocks.hpp"
