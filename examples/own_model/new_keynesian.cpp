// A New Keynesian economy whose firms are, in turn, each of priceq's pricing blocks.
// Variables are paths of monthly deviations, so each equation is one between vectors.
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include <Eigen/LU>

#include <priceq/calvo/jacobian.hpp>
#include <priceq/menu_cost/jacobian.hpp>
#include <priceq/sales/jacobian.hpp>

using Eigen::ArrayXd, Eigen::MatrixXd, Eigen::VectorXd;

constexpr int months = 240;
constexpr double risk_aversion = 1;      // sigma
constexpr double cost_elasticity = 2;    // omega: real marginal cost = omega * output
constexpr double taylor_response = 1.5;  // phi: interest = phi * inflation + shock
constexpr double persistence = 0.8;      // rho, of the shock
constexpr double rate_cut = 1.0 / 12;    // one point a year, in percent a month

void respond(const char* name, const priceq::numerics::PricingBlock& firms, std::ostream& table) {
    const MatrixXd now = MatrixXd::Identity(months, months);
    MatrixXd next = MatrixXd::Zero(months, months);
    next.diagonal(1).setOnes();
    const VectorXd shock = -rate_cut * pow(persistence, ArrayXd::LinSpaced(months, 0, months - 1));

    // Firms: inflation = on_output * output + on_interest * interest. Some lack the last inputs.
    const auto or_zero = [&](const MatrixXd& input) { return input.size() > 0 ? input : 0 * now; };
    const MatrixXd on_output = cost_elasticity * firms.phillips_curve + or_zero(firms.demand);
    const MatrixXd on_interest = or_zero(firms.interest_rate);

    // Households: sigma (output - next * output) = next * inflation - interest.
    MatrixXd equations(2 * months, 2 * months);
    equations << risk_aversion * (now - next), taylor_response * now - next,  // households
        -on_output, now - taylor_response * on_interest;                      // firms
    VectorXd forcing(2 * months);
    forcing << -shock, on_interest * shock;
    const VectorXd paths = equations.partialPivLu().solve(forcing);
    const VectorXd output = paths.head(months);
    const VectorXd inflation = 12 * paths.tail(months);

    std::printf("%-18s output %.3f%%, inflation %.3f%% a year\n", name, output[0], inflation[0]);
    table << "\n\n\"" << name << "\"\n";
    for (int month = 0; month <= 18; ++month) {
        table << month << ' ' << output[month] << ' ' << inflation[month] << '\n';
    }
}

int main() {
    using namespace priceq;
    const sales::MonetaryParameters textbook{
        .model = sales::Model::standard, .horizon = months, .marginal_cost_elasticity = 0};
    const calvo::JacobianOptions monthly{.periods = months, .period_length = 1.0 / 12};
    const menu_cost::Parameters calm{.across_elasticity = 3, .horizon = months};

    std::ofstream table("responses.txt");
    table.precision(12);
    respond("Textbook Calvo", sales::jacobian({}, textbook), table);
    respond("Temporary sales", sales::jacobian({}, {.horizon = months}), table);
    respond("Calvo oligopoly", calvo::jacobian({}, monthly), table);
    respond("Menu-cost duopoly", menu_cost::jacobian(calm), table);
    table.close();

    const char* const draw = R"(gnuplot -d -e "
        set terminal svg size 960,380 background 'white'; set output 'responses.svg';
        set multiplot layout 1,2; set xlabel 'Months after a rate cut of one point';
        do for [panel=2:3] {
            set ylabel (panel == 2 ? 'Output, percent' : 'Inflation, percent a year');
            plot for [i=0:3] 'responses.txt' index i using 1:panel with lines lw 2 title columnhead(1) }")";
    if (std::system(draw) != 0) {
        std::fputs("gnuplot drew no figure; the paths are in responses.txt.\n", stderr);
    }
}
