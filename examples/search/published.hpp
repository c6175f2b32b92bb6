/// @file
/// Canada's eleven retail sub-sectors, as Chernoff, Head and Lapham (2024) report them.
#pragma once

#include <array>
#include <string_view>

#include "priceq/search/parameters.hpp"

namespace search_program {

struct Sector {
    int naics;
    std::string_view name;
    // The inputs: four estimates from Table 3, and the cutoff markup from Table 4.
    double one_quote_share;
    double two_quote_share;
    double quote_decay;
    double pareto_shape;
    double cutoff_markup;
    /// Table 4: the mean, median, lowest and highest markup; then, in percent, the relative cost at
    /// rank 0.9999 and the buyers with three quotes or fewer.
    std::array<double, 6> markups;
    /// Table 6: from common cost, then the reservation price, to the posted and transaction means.
    std::array<double, 4> short_run;
    /// Table 7: from the reservation price, then the fixed cost, to the same two means.
    std::array<double, 4> long_run;

    [[nodiscard]] priceq::search::Parameters parameters() const {
        return {.one_quote_share = one_quote_share,
                .two_quote_share = two_quote_share,
                .quote_decay = quote_decay,
                .pareto_shape = pareto_shape,
                .cutoff_markup = cutoff_markup};
    }
};

// clang-format off
inline constexpr std::array<Sector, 11> sectors{{
    {441, "Motor vehicles", 0.0666, 0.7757, 0.9742, 5.0880, 1.0036,
     {1.1328, 1.0849, 1.0036, 3.0940, 16.36, 84.64},
     {0.8547, 0.9227, 0.1453, 0.0773}, {1.0031, 1.0033, -0.0031, -0.0033}},
    {442, "Furniture", 0.1531, 0.6073, 0.9553, 3.6036, 1.3843,
     {1.3169, 1.2546, 1.1931, 5.7345, 7.76, 77.11},
     {0.6376, 0.7571, 0.3624, 0.2429}, {1.2451, 1.2909, -0.2451, -0.2909}},
    {443, "Electronics", 0.0646, 0.5040, 0.9500, 2.5054, 1.2221,
     {1.3136, 1.2136, 1.1140, 11.5433, 2.53, 59.01},
     {0.7698, 0.8845, 0.2302, 0.1155}, {1.1710, 1.1965, -0.1710, -0.1965}},
    {444, "Building materials", 0.1495, 0.6271, 0.9623, 3.8391, 1.1468,
     {1.2286, 1.1566, 1.0988, 4.8650, 9.08, 78.50},
     {0.6900, 0.7972, 0.3100, 0.2028}, {1.1013, 1.1170, -0.1013, -0.1170}},
    {445, "Food and beverages", 0.1311, 0.7641, 0.9659, 6.4586, 1.0313,
     {1.1156, 1.0744, 1.0262, 2.6803, 24.03, 89.88},
     {0.7688, 0.8522, 0.2312, 0.1478}, {1.0241, 1.0267, -0.0241, -0.0267}},
    {446, "Health and care", 0.1047, 0.7194, 0.9671, 3.2253, 1.3625,
     {1.3132, 1.2228, 1.1473, 6.8734, 5.75, 82.99},
     {0.7307, 0.8315, 0.2693, 0.1685}, {1.2649, 1.3015, -0.2649, -0.3015}},
    {447, "Gasoline", 0.0503, 0.5432, 0.8134, 5.9610, 1.0046,
     {1.1022, 1.0671, 1.0046, 3.3377, 21.33, 66.93},
     {0.8604, 0.9420, 0.1396, 0.0580}, {1.0040, 1.0043, -0.0040, -0.0043}},
    {448, "Clothing", 0.1842, 0.5829, 0.9651, 3.4764, 1.5563,
     {1.4096, 1.3507, 1.2825, 5.7363, 7.07, 77.52},
     {0.5633, 0.6854, 0.4367, 0.3146}, {1.3133, 1.3812, -0.3133, -0.3812}},
    {451, "Sports and hobbies", 0.1488, 0.6161, 0.9654, 3.3591, 1.3421,
     {1.3207, 1.2471, 1.1808, 6.0112, 6.44, 77.30},
     {0.6492, 0.7649, 0.3508, 0.2351}, {1.2221, 1.2617, -0.2221, -0.2617}},
    {452, "General merchandise", 0.1137, 0.6254, 0.9382, 4.1607, 1.1792,
     {1.2062, 1.1475, 1.0952, 4.7748, 10.93, 75.52},
     {0.7342, 0.8425, 0.2658, 0.1575}, {1.1316, 1.1510, -0.1316, -0.1510}},
    {453, "Miscellaneous", 0.1497, 0.4800, 0.9599, 2.9015, 1.4715,
     {1.4073, 1.3430, 1.2685, 7.7653, 4.18, 64.46},
     {0.5797, 0.7234, 0.4203, 0.2766}, {1.2733, 1.3410, -0.2733, -0.3410}},
}};
// clang-format on

}  // namespace search_program
