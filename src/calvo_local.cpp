// The locally linear equilibrium and its responses of priceq::calvo, for priceq::compiled.
#include "priceq/calvo/detail/local/calibrator.hpp"
#include "priceq/calvo/detail/local/stationary.hpp"
#include "priceq/calvo/detail/money/curve.hpp"
#include "priceq/calvo/detail/money/monetary_path.hpp"
#include "priceq/calvo/detail/money/sectors.hpp"
