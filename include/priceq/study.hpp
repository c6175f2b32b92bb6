/// @file
/// Studies over any model: sweeps, comparative statics, calibration to moments and replications.
/// For MPI, also include priceq/study/mpi.hpp. See docs/studies.md.
#pragma once

#include "priceq/study/calibrate.hpp"
#include "priceq/study/checkpoint_file.hpp"
#include "priceq/study/derivatives.hpp"
#include "priceq/study/identification.hpp"
#include "priceq/study/replicate.hpp"
#include "priceq/study/statics.hpp"
#include "priceq/study/sweep.hpp"
