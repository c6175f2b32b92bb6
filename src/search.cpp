// The entries of priceq::search, for priceq::compiled.
