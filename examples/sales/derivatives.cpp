#include "priceq/sales/templates.hpp"
#include "priceq/study/autodiff.hpp"

#include "sales/commands.hpp"

namespace sales_program {

priceq::study::Derivatives steady_state_derivatives(const sales::Parameters& parameters,
                                                    const sales::Options& options) {
    using priceq::study::Dual, priceq::study::NamedDuals;
    const auto results = [&options](const NamedDuals& at) -> NamedDuals {
        const auto shop = sales::solve<Dual>(
            {at["loyal_elasticity"], at["bargain_elasticity"], at["loyal_share"]},
            {options.method, options.tolerance, options.max_iterations});
        const Dual undefined = priceq::not_a_number();
        return {{"bargain_elasticity_threshold", shop.bargain_elasticity_threshold},
                {"loyal_share_min", shop.loyal_share_min.value_or(undefined)},
                {"loyal_share_max", shop.loyal_share_max.value_or(undefined)},
                {"markup_ratio", shop.markup_ratio},
                {"quantity_ratio", shop.quantity_ratio},
                {"sale_frequency", shop.sale_frequency},
                {"sale_markup", shop.sale_markup},
                {"normal_markup", shop.normal_markup},
                {"real_marginal_cost", shop.real_marginal_cost},
                {"price_distortion", shop.price_distortion},
                {"phillips_sales_weight", shop.phillips_sales_weight.value_or(undefined)},
                {"distortion_elasticity", shop.distortion_elasticity.value_or(undefined)}};
    };
    const auto& [eps, eta, lambda] = parameters;
    return priceq::study::exact_derivatives(
        results, {{"loyal_elasticity", eps}, {"bargain_elasticity", eta}, {"loyal_share", lambda}});
}

}  // namespace sales_program
