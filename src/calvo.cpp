// The entries of priceq::calvo, for priceq::compiled.
