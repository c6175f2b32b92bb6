// The solvers of priceq::calvo that follow a branch, for priceq::compiled.
#include "priceq/calvo/detail/nonlinear/exact_solver.hpp"
#include "priceq/calvo/detail/nonlinear/orders.hpp"
#include "priceq/calvo/detail/two_types/solver.hpp"
