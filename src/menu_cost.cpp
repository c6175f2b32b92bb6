// The entries of priceq::menu_cost, for priceq::compiled.
