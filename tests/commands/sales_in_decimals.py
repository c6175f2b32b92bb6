"""The sales model in 90-digit decimals, from the paper's equations and apart from the library."""

from decimal import Decimal, getcontext

import numpy as np

getcontext().prec = 90
ONE = Decimal(1)
NEGLIGIBLE = Decimal("1e-45")
UNKNOWNS = 5


def two_prices(eps, eta, log_z_normal, log_z_sale):
    """Newton's method on the common tangent (B.16), from a point near it."""
    a, b, d = eps - 1, eta - 1, eta - eps
    for _ in range(50):
        z_n, z_s = log_z_normal.exp(), log_z_sale.exp()
        y_n, y_s = (a + b * z_n) / (1 + z_n), (a + b * z_s) / (1 + z_s)
        t = ((1 + 1 / y_n) / (1 + 1 / y_s)).ln()
        f1 = log_z_sale - log_z_normal - d * t
        f2 = ((1 + z_s) * y_n / ((1 + z_n) * y_s)).ln() + eps * t
        o_n, o_s = z_n / (1 + z_n), z_s / (1 + z_s)
        k_n = 1 - d * d * o_n * (1 - o_n) / (y_n * (1 + y_n))
        k_s = 1 - d * d * o_s * (1 - o_s) / (y_s * (1 + y_s))
        step_n = (o_s * f1 - f2) / ((o_s - o_n) * k_n)
        step_s = (o_n * f1 - f2) / ((o_s - o_n) * k_s)
        if abs(step_n) + abs(step_s) < NEGLIGIBLE:
            return z_n, z_s, y_n, y_s, t
        log_z_normal, log_z_sale = log_z_normal + step_n, log_z_sale + step_s
    raise ArithmeticError("The tangent was not found.")


def steady_state(flags, near):
    """The steady state with sales. `near` is a rough one."""
    eps, eta, lam = flags["loyal-elasticity"], flags["bargain-elasticity"], flags["loyal-share"]
    a, b, d = eps - 1, eta - 1, eta - eps
    log_z = (1 / Decimal(near["loyal_share_min"]) - 1).ln()
    log_ratio = d * Decimal(near["markup_ratio"]).ln()
    z_n, z_s, y_n, y_s, t = two_prices(eps, eta, log_z + log_ratio, log_z)
    mu, chi = (-t).exp(), y_s / y_n
    index = (z_s * lam / (1 - lam)).ln() / d
    s = ((-b * index).exp() - mu**b) / (1 - mu**b)
    cheapness = (1 + lam * s * (mu**-a - 1) + (1 - lam) * ((a * (t - index)).exp() - 1)) ** (1 / a)
    units, revenue = 1 - s + s * chi, 1 - s + s * mu * chi
    j = b * mu**b / (1 - mu**b)
    theta = j * (mu**-a - 1) / a
    tilt = (1 + z_n) * ((chi - 1) * j - 1 - y_n) / (1 - theta)
    return {
        "bargain_elasticity_threshold": 3 * eps - 1 + 2 * (2 * eps * a).sqrt(),
        "loyal_share_min": 1 / (1 + z_s),
        "loyal_share_max": 1 / (1 + z_n),
        "markup_ratio": mu,
        "quantity_ratio": chi,
        "sale_frequency": s,
        "sale_markup": 1 + 1 / y_s,
        "normal_markup": 1 + 1 / y_n,
        "real_marginal_cost": cheapness / (1 + 1 / y_n),
        "price_distortion": cheapness * revenue / units,
        "phillips_sales_weight": 1 - (1 - theta) * (1 - s) / ((1 + z_n) * revenue),
        "distortion_elasticity": eps + revenue / units * tilt,
    }


def divide(left, right):
    """left^-1 right, by Gauss-Jordan elimination."""
    rows = np.column_stack([left, right])
    for k in range(len(left)):
        pivot = k + np.argmax(abs(rows[k:, k]))
        rows[[k, pivot]] = rows[[pivot, k]]
        leading = rows[k] / rows[k, k]
        rows = rows - np.outer(rows[:, k], leading)
        rows[k] = leading
    return rows[:, len(left):]


def stable_path(equations, months):
    """Rows of last month's, this month's and next month's unknowns, by cyclic reduction."""
    lag, middle, lead = np.hsplit(equations[:, :-1], 3)
    first, first_lag = middle, lag
    for _ in range(60):
        by_lag, by_lead = divide(middle, lag), divide(middle, lead)
        correction = lead.dot(by_lag)
        if abs(correction).max() < NEGLIGIBLE:
            break
        first, middle = first - correction, middle - correction - lag.dot(by_lead)
        lead, lag = -lead.dot(by_lead), -lag.dot(by_lag)
    transition = -divide(first, first_lag)
    states = [np.zeros(UNKNOWNS, int), -divide(first, equations[:, -1])[:, 0]]
    for _ in range(months):
        states.append(transition.dot(states[-1]))
    return np.array([[*np.concatenate(states[month:month + 3]), 0] for month in range(months)])


def responses(flags, shop):
    """G.1, of which the one-sector models are cases. A term weighs the unknowns and the shock."""
    model = flags["model"]
    sigma = flags["sale-sector-share"] if model == "two-sector" else ONE
    psi, delta = shop["phillips_sales_weight"], shop["distortion_elasticity"]
    if model == "standard":
        psi = delta = 0
    eps, xi = flags["loyal-elasticity"], 1 / (1 - shop["real_marginal_cost"])
    beta, gamma = flags["discount-factor"], flags["marginal-cost-elasticity"]
    theta_c, theta_h = flags["intertemporal-elasticity"], flags["frisch-elasticity"]
    distortion, m = shop["price_distortion"], 1 - sigma * psi

    def slope(name):
        return (1 - flags[name]) * (1 - beta * flags[name]) / flags[name]

    def change(term):
        return term - np.roll(term, -UNKNOWNS)

    def ahead(term):
        return np.roll(term, UNKNOWNS)

    def net(term):
        return term - beta * ahead(term)

    terms = np.identity(3 * UNKNOWNS + 1, int) * ONE
    (y, pi, x, r, instrument), shock = terms[UNKNOWNS:2 * UNKNOWNS], terms[-1]
    g = (x + (1 - sigma) * r) / m
    sector = y + eps * (1 - sigma) * ((1 - psi) * r - psi * x) / m
    q = sector - delta * (1 - psi) * g
    w = x - gamma * q
    hours = distortion * y + sigma * (q - distortion * sector)
    hours /= flags["hours-elasticity"] * (sigma + (1 - sigma) * distortion)
    money, rate = change(y) + pi, ahead(pi + change(y) / theta_c)
    kappa = slope("price-stickiness") / (1 + xi * gamma if model == "standard" else 1)
    kappa_w = slope("wage-stickiness") / (1 + flags["labor-substitution"] / theta_h)
    c_x = gamma * ((1 - psi) * delta + psi * eps - xi)
    c_r = gamma * (1 - psi) * (eps - (1 - sigma) * delta) + m + (1 - sigma) * xi * gamma
    other = net(change(r)) - kappa * (c_x * x - c_r * r) / ((1 + xi * gamma) * m)
    rho = flags["money-persistence" if flags["policy"] == "money" else "taylor-smoothing"]
    inertia = instrument - rho * np.roll(instrument, -UNKNOWNS)
    target = flags["taylor-inflation"] * pi + flags["taylor-output"] * y
    policy = {
        "money": [instrument - money, inertia - (1 - rho) * shock],
        "taylor": [instrument - rate, inertia - (1 - rho) * target - shock],
    }
    equations = [
        net(pi - change(sigma * psi * x + (1 - sigma) * r) / m) - kappa * g,
        net(change(w) + pi) - kappa_w * (hours / theta_h + y / theta_c - w),
        other if model == "two-sector" else r,
        *policy[flags["policy"]],
    ]
    path = stable_path(np.array(equations), flags["horizon"])
    wanted = {
        "output": y, "inflation": pi, "nominal_rate": rate, "real_wage": w, "hours": hours,
        "real_marginal_cost": x, "markup_ratio": g, "production": q, "money_growth": money,
    }
    return {"price_level": path.dot(pi).cumsum(), **{key: path.dot(wanted[key]) for key in wanted}}
