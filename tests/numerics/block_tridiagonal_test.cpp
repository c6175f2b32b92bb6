#include "priceq/numerics/block_tridiagonal.hpp"

#include <cmath>
#include <vector>

#include "priceq/numerics/block_resolvent.hpp"
#include "priceq/numerics/detail/matrices/linear_path.hpp"
#include "priceq/numerics/exponential.hpp"

#include "testing.hpp"

namespace block_tests {

using namespace priceq::numerics;
using Eigen::ArrayXd;
using Eigen::Index;
using priceq::numerics::detail::BlockProduct;
using priceq::numerics::detail::filled;
using priceq::numerics::detail::stiff_jumps;
using priceq::numerics::detail::tabulated;
using testing::near;

/// A leaking generator whose shared block has this bandwidth.
BlockTridiagonal random_generator(Index order, Index levels, Index bandwidth) {
    priceq::RandomStream random(order, levels);
    const auto rates = [&](Index) { return random.uniform(0, 2); };
    BlockTridiagonal q{Eigen::MatrixXd::Zero(order, order),
                       {},
                       tabulated(order * levels, rates),
                       tabulated(order * levels, rates)};
    q.diagonal = tabulated(q.lower.size(), [&](Index i) { return -0.1 - q.lower(i) - q.upper(i); });
    for (Index from = 0; from < order; ++from) {
        for (Index to = 0; to < order; ++to) {
            if (to != from && std::abs(to - from) <= bandwidth) {
                q.shared(from, to) = random.uniform();
                q.shared(from, from) -= q.shared(from, to);
            }
        }
    }
    return q;
}

ArrayXd plain_product(const BlockTridiagonal& q, const ArrayXd& x) {
    const Index order = q.block_size();
    return tabulated(x.size(), [&](Index i) {
        double sum = q.diagonal(i) * x(i);
        sum += i >= order ? q.lower(i) * x(i - order) : 0;
        sum += i + order < x.size() ? q.upper(i) * x(i + order) : 0;
        for (Index k = 0; k < order; ++k) {
            sum += q.shared(i % order, k) * x(i - i % order + k);
        }
        return sum;
    });
}

ArrayXd wave(Index size) {
    return tabulated(size, [](Index i) { return std::cos(static_cast<double>(i)); });
}

double distance(const ArrayXd& left, const ArrayXd& right) {
    return priceq::detail::largest_magnitude(left - right);
}

TEST_CASE("Gauss-Jordan inverts a dominant matrix of any order") {
    for (Index order = 1; order <= 41; ++order) {
        BlockTridiagonal q = random_generator(order, 1, order);
        for (Index k = 0; k < order; ++k) {
            q.shared(k, k) += std::exchange(q.diagonal(k), 0);
        }
        const ArrayXd flow = plain_product(q, wave(order));
        const ArrayXd back = priceq::numerics::detail::times(
            priceq::numerics::detail::inverse_without_pivoting(q.shared), flow.data());
        CHECK(distance(back, wave(order)) < 1e-13);
    }
}

TEST_CASE("block products, transposes and solves agree with the plain product") {
    const Index order = GENERATE(1, 2, 7, 25, 38);
    const Index levels = GENERATE(1, 2, 9);
    const Index bandwidth = GENERATE(0, 1, 40);
    const BlockTridiagonal q = random_generator(order, levels, bandwidth);
    const ArrayXd x = wave(q.size());
    const ArrayXd flow = 0.3 * x - plain_product(q, x);

    ArrayXd product(q.size());
    BlockProduct(q, -1, 0.3).apply(x.data(), product.data());
    CHECK(distance(product, flow) < 1e-13);
    CHECK_THAT((x * plain_product(q.transposed(), flow)).sum(),
               near((flow * plain_product(q, x)).sum(), 1e-13));

    ArrayXd solved = flow;
    BlockResolvent<double>(q, 0.3).solve_in_place(solved);
    CHECK(distance(solved, x) < 1e-13);
    solved = flow;
    BlockResolvent<float>(q, 0.3).solve_in_place(solved);
    CHECK(distance(solved, x) < 1e-4);
}

TEST_CASE("rows of neighbours that switch among each other are solved along their length") {
    const Index length = 11;
    BlockTridiagonal q = random_generator(3 * length, 4, 1);
    for (Index k = 0; k < 3 * length; ++k) {
        if (k % length == 0 && k > 0) {
            q.shared(k, k - 1) = q.shared(k - 1, k) = 0;
        }
        q.shared(k, (k + length) % (3 * length)) = 0.4;
        q.shared(k, k) -= 0.4;
    }
    REQUIRE(priceq::numerics::detail::row_length(q.shared) == length);
    ArrayXd solved = -plain_product(q, wave(q.size()));
    BlockResolvent<>(q, 0).solve_in_place(solved);
    CHECK(distance(solved, wave(q.size())) < 1e-13);
}

TEST_CASE("a solve does not depend on the units of its rates or of its flow") {
    const double rate = GENERATE(1e-9, 1e12);
    const double unit = GENERATE(1e-9, 1e12);
    BlockTridiagonal q = random_generator(GENERATE(3, 12), 5, 1);
    const ArrayXd x = wave(q.size());
    const ArrayXd flow = (0.3 * x - plain_product(q, x)) * (rate * unit);
    q.shared *= rate;
    for (ArrayXd* rates : {&q.diagonal, &q.lower, &q.upper}) {
        *rates *= rate;
    }
    ArrayXd solved = flow;
    BlockResolvent<double>(q, 0.3 * rate).solve_in_place(solved);
    CHECK(distance(solved / unit, x) < 1e-13);
    solved = flow;
    BlockResolvent<float>(q, 0.3 * rate).solve_in_place(solved);
    CHECK(distance(solved / unit, x) < 1e-4);
}

TEST_CASE("a system that elimination cannot solve is refused") {
    const auto refused = [](const BlockTridiagonal& q, double shift, Index size = 2) {
        return testing::refused_parameter([&] {
            ArrayXd b = wave(size);
            BlockResolvent<>(q, shift).solve_in_place(b);
            return b;
        });
    };
    const BlockTridiagonal closed{Eigen::MatrixXd::Zero(1, 1), filled(2, -1), filled(2, 1),
                                  filled(2, 1)};
    CHECK(refused(closed, 1).empty());
    CHECK(refused(closed, 0) == "shift");
    CHECK(refused(closed, std::nan("")) == "shift");
    CHECK(refused(closed, -1) == "matrix");  // The first pivot is zero.
    CHECK(refused(closed, 1, 3) == "b");
    CHECK(refused({closed.shared, closed.diagonal, filled(1, 1), closed.upper}, 1) == "matrix");
}

TEST_CASE("the exponential's action matches many short Taylor steps") {
    const BlockTridiagonal q = random_generator(5, 6, GENERATE(1, 5));
    const double time = GENERATE(0.5, 80.0);
    ArrayXd expected = wave(q.size());
    for (int step = 0; step < time * 10; ++step) {
        ArrayXd term = expected;
        for (int power = 1; power < 25; ++power) {
            term = plain_product(q, term) / (10 * power);
            expected += term;
        }
    }
    const std::vector<ArrayXd> actual = exponential_action(q, {wave(q.size())}, time);
    CHECK(distance(actual.at(0), expected) < 1e-12 * priceq::detail::largest_magnitude(expected));
}

TEST_CASE("a stiff generator's exponential matches its closed form") {
    // The first level empties very fast into the second, which leaks slowly.
    const double fast = GENERATE(6e3, 1e6, 1e14);
    BlockTridiagonal q{Eigen::MatrixXd::Zero(1, 1), filled(2, -2), filled(2, 0), filled(2, fast)};
    q.diagonal(0) = -fast;
    const ArrayXd survival = exponential_action(q, {filled(2, 1)}, 1).at(0);
    CHECK_THAT(survival(0), near(std::exp(-2.0) * fast / (fast - 2), 1e-11));
    CHECK_THAT(survival(1), near(std::exp(-2.0), 1e-11));
}

TEST_CASE("the implicit and the uniformised exponential agree") {
    BlockTridiagonal q = random_generator(4, 30, 1);
    for (Index i = 0; i < 60; ++i) {
        q.diagonal(i) -= 99 * q.upper(i) * static_cast<double>(i);
        q.upper(i) += 99 * q.upper(i) * static_cast<double>(i);
    }
    REQUIRE(q.fastest_rate() > stiff_jumps);
    std::vector<ArrayXd> uniformised{wave(q.size())};
    for (int tenth = 0; tenth < 10; ++tenth) {
        uniformised = exponential_action(q, uniformised, 0.1);
    }
    CHECK(distance(exponential_action(q, {wave(q.size())}, 1).at(0), uniformised.at(0)) < 1e-11);
}

/// x'' = -9 x: no generator, and its powers grow until the rate has been raised.
struct Spring {
    static void derivative(const ArrayXd& x, ArrayXd& change) {
        change(0) = 3 * x(1);
        change(1) = -3 * x(0);
    }
    static ArrayXd observe(const ArrayXd& x) { return filled(1, x(0)); }
};

TEST_CASE("an observed path is exact at any dates, and its work is bounded") {
    ArrayXd start = filled(2, 0);
    start(0) = 1;
    const ArrayXd dates = tabulated(8, [](Index i) { return 0.7 * static_cast<double>(i * i); });
    const std::vector<ArrayXd> path =
        priceq::numerics::detail::observed_path(Spring{}, start, dates, 3, 1e6);
    for (Index i = 0; i < dates.size(); ++i) {
        CHECK_THAT(path.at(i)(0), near(std::cos(3 * dates(i)), 0, 1e-12));
    }
    CHECK(priceq::numerics::detail::observed_path(Spring{}, start, dates, 3, 200).empty());
}

}  // namespace block_tests
