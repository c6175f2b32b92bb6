// The entries of priceq::customers, for priceq::compiled.
