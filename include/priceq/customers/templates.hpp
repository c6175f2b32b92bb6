/// @file
/// The customer model for number types other than `double`. Only a program that links
/// `priceq::compiled` needs to include it; a user's own primitives do not need it.
#pragma once

#include "priceq/customers/detail/solvers/any_number.hpp"
#include "priceq/customers/equilibrium.hpp"
