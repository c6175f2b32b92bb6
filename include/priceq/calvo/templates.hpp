/// @file
/// What a program that links `priceq::compiled` includes to solve in number types of its own,
/// autodiff numbers among them. Its own demand system needs only priceq/calvo/primitives.hpp.
#pragma once

#include "priceq/calvo/detail/local/solver.hpp"
#include "priceq/calvo/equilibrium.hpp"
