// The responses of priceq::menu_cost, for priceq::compiled.
#include "priceq/menu_cost/detail/money/impulse.hpp"
