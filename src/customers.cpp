// The entries of priceq::customers, for priceq::compiled.
#include "priceq/customers/detail/solvers/shock.hpp"
#include "priceq/customers/detail/solvers/simulator.hpp"
#include "priceq/customers/detail/solvers/stationary.hpp"
#include "priceq/customers/detail/solvers/switching.hpp"
