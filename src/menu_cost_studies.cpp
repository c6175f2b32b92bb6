// Calibration and simulation of priceq::menu_cost, for priceq::compiled.
#include "priceq/menu_cost/detail/studies/calibrator.hpp"
#include "priceq/menu_cost/detail/studies/simulator.hpp"
