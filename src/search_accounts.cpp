// What priceq::search does with accounts, for priceq::compiled.
#include "priceq/search/detail/accounts/markups_on_size.hpp"
#include "priceq/search/detail/accounts/simulated_shops.hpp"
#include "priceq/search/detail/estimator/estimator.hpp"
#include "priceq/search/detail/estimator/replications.hpp"
