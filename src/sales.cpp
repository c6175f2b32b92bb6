// The entries of priceq::sales, for priceq::compiled.
