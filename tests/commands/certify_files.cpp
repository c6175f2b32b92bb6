// Certifies the policy.csv and lotteries.csv of a duopoly, with none of priceq's code.
//
//     certify-files FOLDER ETA THETA XI SIGMA INFLATION
//
// It reads only what firms do, and works out the distribution, the aggregate markup, the value of
// following the policy and the value of the best deviation. Revenue and the discount factor are
// the defaults. It prints one JSON object.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "priceq/core/detail/eigen.hpp"

namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index subdivisions = 4;  // Markups that a firm may charge, for each step between states.
constexpr double tolerance = 1e-9;
constexpr int most_sweeps = 5000;
constexpr int sweeps_per_search = 20;  // The best reset is sought only now and then.

using Columns = std::map<std::string, std::vector<double>>;

Columns read_csv(const std::string& path) {
    std::ifstream file(path);
    std::vector<std::string> names;
    std::string line;
    std::getline(file, line);
    std::istringstream header(line);
    for (std::string name; std::getline(header, name, ',');) {
        names.push_back(name);
    }
    Columns columns;
    while (std::getline(file, line)) {
        std::istringstream row(line);
        for (const std::string& name : names) {
            std::string cell;
            std::getline(row, cell, ',');
            columns[name].push_back(std::strtod(cell.c_str(), nullptr));
        }
    }
    return columns;
}

/// What a firm does in one state.
struct Strategy {
    std::map<Index, double> chances;  ///< Of each markup that it may end up charging.
    double repricing = 0;
};

class Duopoly {
public:
    Duopoly(const std::string& folder, double eta, double theta, double xi, double sigma,
            double inflation)
        : theta_(theta), xi_(xi) {
        read_policy(read_csv(folder + "/policy.csv"), read_csv(folder + "/lotteries.csv"));
        const Index count = markups_.size();
        shocks_.resize(count, states_);
        profit_.resize(count, count);
        index_term_.resize(count, count);
        for (Index a = 0; a < count; ++a) {
            for (Index i = 0; i < states_; ++i) {
                const double shock =
                    markups_[a] - std::log1p(inflation) / 12 - markups_[subdivisions * i];
                shocks_(a, i) = std::exp(-std::min(std::pow(shock / sigma, 2) / 2, 100.0));
            }
            shocks_.row(a) /= shocks_.row(a).sum();
            for (Index b = 0; b < count; ++b) {
                const double own = std::exp(markups_[a]);
                const double rival = std::exp(markups_[b]);
                const double sector = std::pow(
                    (std::pow(own, 1 - eta) + std::pow(rival, 1 - eta)) / 2, 1 / (1 - eta));
                profit_(a, b) = std::pow(own, -eta) * std::pow(sector, eta - theta) * (own - 1);
                index_term_(a, b) = std::pow(sector, 1 - theta);
            }
        }
    }

    void report() {
        MatrixXd masses = MatrixXd::Constant(states_, states_, 1.0 / double(states_ * states_));
        MatrixXd charged;
        for (double change = 1; change > tolerance;) {
            charged = after_repricing(masses);
            const MatrixXd next = shocks_.transpose() * charged * shocks_;
            change = (next - masses).cwiseAbs().sum();
            masses = next;
        }
        // Profits are proportional to M^(theta - 1).
        const double mean_term = charged.cwiseProduct(index_term_).sum();
        profit_ /= mean_term;
        double frequency = 0;
        for (Index state = 0; state < masses.size(); ++state) {
            frequency += masses(state) * policy_[state].repricing;
        }
        const double following = masses.cwiseProduct(value(false)).sum();
        const double deviating = masses.cwiseProduct(value(true)).sum();
        std::printf(R"({"exploitability": %.9g, "firm_value": %.9g, "frequency": %.9g, )"
                    R"("aggregate_markup": %.9g})"
                    "\n",
                    deviating / following - 1, following, frequency,
                    std::pow(mean_term, 1 / (1 - theta_)));
    }

private:
    void read_policy(const Columns& policy, const Columns& lotteries) {
        const std::vector<double>& own = policy.at("log_markup");
        const auto [low, high] = std::ranges::minmax(own);
        states_ = std::lround(std::sqrt(own.size()));
        markups_ = VectorXd::LinSpaced(subdivisions * (states_ - 1) + 1, low, high);
        const auto place = [&](double markup) {
            return (markup - markups_[0]) / (markups_[1] - markups_[0]);
        };
        const auto state = [&](const Columns& table, std::size_t row) {
            return std::lround(place(table.at("log_markup")[row]) / subdivisions) +
                   states_ * std::lround(place(table.at("rival_log_markup")[row]) / subdivisions);
        };
        policy_.resize(own.size());
        for (std::size_t row = 0; row < own.size(); ++row) {
            Strategy& strategy = policy_[state(policy, row)];
            strategy.repricing = policy.at("repricing_probability")[row];
            strategy.chances[std::lround(place(own[row]))] = 1 - strategy.repricing;
        }
        // A reset between two markups is shared between them.
        for (std::size_t row = 0; row < lotteries.at("probability").size(); ++row) {
            Strategy& strategy = policy_[state(lotteries, row)];
            const double chance = strategy.repricing * lotteries.at("probability")[row];
            const double reset = place(lotteries.at("reset_log_markup")[row]);
            const Index below = std::min(static_cast<Index>(reset), markups_.size() - 2);
            strategy.chances[below] += chance * (double(below + 1) - reset);
            strategy.chances[below + 1] += chance * (reset - double(below));
        }
    }

    [[nodiscard]] const Strategy& rival_in(Index state) const {
        return policy_[state / states_ + states_ * (state % states_)];
    }

    [[nodiscard]] MatrixXd after_repricing(const MatrixXd& masses) const {
        MatrixXd charged = MatrixXd::Zero(markups_.size(), markups_.size());
        for (Index state = 0; state < masses.size(); ++state) {
            for (const auto& [b, rival_chance] : rival_in(state).chances) {
                for (const auto& [a, chance] : policy_[state].chances) {
                    charged(a, b) += masses(state) * chance * rival_chance;
                }
            }
        }
        return charged;
    }

    [[nodiscard]] Strategy best_response(const MatrixXd& worth, Index state) const {
        VectorXd payoffs = VectorXd::Zero(markups_.size());
        for (const auto& [b, chance] : rival_in(state).chances) {
            payoffs += chance * worth.col(b);
        }
        const Index keep = subdivisions * (state % states_);
        Index best = 0;
        const double repricing = std::min((payoffs.maxCoeff(&best) - payoffs[keep]) / xi_, 1.0);
        Strategy strategy{{{keep, 1 - repricing}}, repricing};
        strategy.chances[best] += repricing;
        return strategy;
    }

    /// Value iteration, which ends when all values rise alike and then adds up the rest.
    [[nodiscard]] MatrixXd value(bool deviates) const {
        const double beta = std::pow(0.95, 1.0 / 12);
        std::vector<Strategy> own = policy_;
        MatrixXd values = MatrixXd::Zero(states_, states_);
        for (int sweep = 0; sweep < most_sweeps; ++sweep) {
            const bool checks = sweep % sweeps_per_search == 0;
            const MatrixXd worth = profit_ + beta * shocks_ * values * shocks_.transpose();
            MatrixXd next(states_, states_);
            for (Index state = 0; state < next.size(); ++state) {
                if (deviates && checks) {
                    own[state] = best_response(worth, state);
                }
                next(state) = -xi_ * std::pow(own[state].repricing, 2) / 2;
                for (const auto& [b, rival_chance] : rival_in(state).chances) {
                    for (const auto& [a, chance] : own[state].chances) {
                        next(state) += chance * rival_chance * worth(a, b);
                    }
                }
            }
            const MatrixXd rise = next - values;
            if (checks && rise.maxCoeff() - rise.minCoeff() < 100 * tolerance) {
                return next.array() + beta / (1 - beta) * rise.mean();
            }
            values = next;
        }
        return values * NAN;
    }

    double theta_;
    double xi_;
    Index states_ = 0;
    VectorXd markups_;  ///< In logs.
    std::vector<Strategy> policy_;
    MatrixXd shocks_;
    MatrixXd profit_;
    MatrixXd index_term_;
};

}  // namespace

int main(int argc, char** argv) {
    if (argc != 7) {
        std::fputs("Usage: certify-files FOLDER ETA THETA XI SIGMA INFLATION\n", stderr);
        return 2;
    }
    const auto number = [&](int place) { return std::stod(argv[place]); };
    Duopoly(argv[1], number(2), number(3), number(4), number(5), number(6)).report();
}
