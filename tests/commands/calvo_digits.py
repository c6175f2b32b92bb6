"""The Calvo model's equations in their plainest form, in 60 digits and with no care for rounding.

Each function starts from the executable's answer and polishes it by Newton's method.
"""

from decimal import Decimal, getcontext
from itertools import combinations_with_replacement
from types import SimpleNamespace

import numpy as np

getcontext().prec = 60
ONE = Decimal(1)
STEP = Decimal("1e-25")


def exact(values):
    return np.vectorize(Decimal, otypes=[object])(np.array(values, dtype=object))


def eye(size):
    return exact(np.eye(size))


def solve(matrix, right):
    """Gauss-Jordan elimination, since NumPy's own would round to doubles."""
    rows = np.column_stack([exact(matrix), exact(right)])
    size = len(rows)
    for k in range(size):
        pivot = k + np.argmax(abs(rows[k:, k]))
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k] /= rows[k, k]
        for other in set(range(size)) - {k}:
            rows[other] -= rows[other, k] * rows[k]
    return rows[:, size:].reshape(np.shape(right))


def polish(equations, guess):
    point = exact(guess)
    for _ in range(3):
        errors = exact(equations(point))
        slopes = [(equations(point + STEP * unit) - errors) / STEP for unit in eye(len(point))]
        point = point - solve(np.transpose(slopes), errors)
    return point


def exponential(matrix):
    halvings = int(abs(matrix).sum()).bit_length() + 8
    result = identity = eye(len(matrix))
    for term in range(20, 0, -1):
        result = identity + matrix @ result / (term * 2**halvings)
    for _ in range(halvings):
        result = result @ result
    return result


def envelope(sector, slope):
    """The steady state and the value's second derivatives, if rivals react with this slope."""
    n, eta, omega, theta, lam, rho, returns = sector
    eps, nesting, chi = eta - (eta - omega) / n, (eta - 1) * (eta - omega), 1 / returns - 1
    e_j, e_ij = (eta - omega) / n, (nesting + (n - 2) * theta * eta) / n**2
    e_jj = ((n - 2) * theta * eta - (n - 1) * nesting) / n**2
    e_jk = (nesting - 2 * theta * eta) / n**2
    b = slope / (n - 1)
    decay = rho + lam - lam * (n - 2) * b
    lerner = 1 / (eps - (eps - omega) * lam * b / decay)
    profit = exact([-2 * eps, e_j, 0, 0])
    profit += lerner * exact([eps - (n - 1) * e_ij, e_ij, e_jj - e_j, e_jk])
    profit += (lerner - (1 - lerner) * chi) * exact([eps**2, -eps * e_j, e_j**2, e_j**2])
    reactions = [
        [0, 2 * (n - 1), (n - 1) * b, 0],
        [0, n - 2, (n - 2) * b, n - 2],
        [b, 2, (n - 2) * b, 2 * (n - 2)],
        [b, 2, (n - 3) * b, 2 * (n - 3)],
    ]
    ii, ij, jj, jk = solve(
        exact(np.diag([1, 2, 1, 2])) * lam + rho * eye(4) - lam * b * exact(reactions), profit
    )
    return SimpleNamespace(
        **dict(slope=slope, b=b, decay=decay, lerner=lerner, ii=ii, ij=ij, jj=jj, jk=jk),
        **dict(cost_i=(1 - lerner) * eps, cost_j=(lerner - 1) * e_j, common=1 / (1 + chi * omega)),
        **dict(profit_i=1 - lerner * eps, profit_j=lerner * e_j),
    )


def steady_state(sector, guess):
    def optimality(unknowns):
        v = envelope(sector, unknowns[0])
        return [v.b * v.ii + v.ij]

    return envelope(sector, polish(optimality, [guess])[0])


def equilibrium(sector, guess):
    n, lam, rho = sector[0], sector[4], sector[5]
    v = steady_state(sector, guess)
    own, rest = lam * (v.ij + v.b * v.jj), lam * (v.jk + v.b * v.jj) * (n - 2) / (n - 1)
    left = (1 - v.slope) * v.common
    alpha, _ = solve(
        [[own - (rho + lam) * v.ii, -lam * v.slope], [rest - lam * v.ij, v.decay]],
        [v.cost_i + left * own, v.cost_j + left * rest],
    )
    gamma = (left - alpha) / (n - 1)
    apart = (alpha - gamma) / (1 + v.b)
    return {
        "markup": 1 / (1 - v.lerner),
        "slope": v.slope,
        "half_life": 1 / (lam * (1 - v.slope)),
        "own_cost_response": alpha,
        "rival_cost_response": gamma,
        "pass_through": n * v.common * apart / ((n - 1) * v.common + apart),
    }


def calibration(sector, target, theta, guess):
    def at(unknowns):
        return equilibrium([*sector[:3], unknowns[0], *sector[4:]], guess)

    theta = polish(lambda unknowns: [at(unknowns)["pass_through"] - target], [theta])
    return {"superelasticity": theta[0], **at(theta)}


def responses(sector, guess, policy, times):
    """The weights, and the paths after a surprise, news and a trap."""
    n, lam, rho = sector[0], sector[4], sector[5]
    sigma, psi, phi, xi, date = policy
    v = steady_state(sector, guess)
    pull = lam * v.slope / v.ii
    a = exact([[rho + pull * v.jj, pull], [lam * (1 - (n - 2) * v.b) * v.jj, v.decay]])
    u = exact(
        [[v.cost_i / v.ii, v.profit_i / v.ii, 0], [-v.cost_j, -v.profit_j, v.profit_j / v.decay]]
    )
    weight = -lam * solve(a + xi * eye(2), u)[0]
    results = dict(zip(("weight.marginal_cost", "weight.demand", "weight.interest_rate"), weight))
    inflation, output, constant = lam * eye(4)[0], eye(4)[2], eye(4)[3]

    def motion(rate):
        firms = a @ eye(4)[:2] + u @ np.array([(sigma + psi) * output, output, rate])
        return np.array([*firms, (rate - inflation) / sigma, 0 * constant])

    rule = phi * inflation + constant
    fading = motion(rule) + xi * eye(4)
    impact = np.append(solve(fading[:3, :3], -fading[:3, 3]), ONE)
    for name, start, before, last, size in [
        ("irf", 0, rule, impact, 1),
        ("news_irf", date, phi * inflation, impact, 1),
        ("trap_irf", date, constant, constant, 0),
    ]:
        path = []
        for time in exact(times) - start:
            if time < 0:
                state, rate = exponential(time * motion(before)) @ last, before
            else:
                state, rate = size * (-xi * time).exp() * last, rule
            path.append([output @ state, inflation @ state, rate @ state])
        for key, values in zip(("output", "inflation", "interest_rate"), np.transpose(path)):
            results[f"{name}.{key}"] = values
    return results


def firm_conditions(sector, i, prices, costs, b):
    """V_i, and the errors of i's slopes, from one equation for each firm and pair under CES."""
    _, eta, omega, _, lam, rho, _ = sector
    n, one = len(prices), eye(len(prices))
    shares = prices ** (1 - eta) / sum(prices ** (1 - eta))
    e = (eta - omega) * shares - eta * one[i]
    bend = (eta - omega) * (1 - eta) * shares[:, None] * (one - shares)
    lerner = 1 - costs[i] / prices[i]
    first = solve((rho + lam) * one - lam * b.T, one[i] + lerner * e)
    pairs = list(combinations_with_replacement(range(n), 2))
    place = {pair[::way]: row for row, pair in enumerate(pairs) for way in (1, -1)}
    matrix, profit = (rho + lam) * eye(len(pairs)), []
    for row, (a, c) in enumerate(pairs):
        matrix[row, row] += lam * (a != c)
        for k in set(range(n)) - {a, c}:
            matrix[row, place[k, k]] -= lam * b[k, a] * b[k, c]
            matrix[row, place[k, c]] -= lam * b[k, a]
            matrix[row, place[a, k]] -= lam * b[k, c]
        curved = bend[a, c] + e[a] * (e[c] - one[a, c])
        profit.append(one[i, a] * e[c] + one[i, c] * e[a] + lerner * curved)
    second = solve(matrix, profit)
    return first[i], [b[i, a] * second[place[i, i]] + second[place[i, a]] for a in range(n)]


def two_types(sector, cost, answer):
    """Two firms of each type."""
    types, costs = [0, 0, 1, 1], exact([1, 1, cost, cost])
    keys = [f"{kind}.{key}" for key in ("markup", "slope_to_a", "slope_to_b") for kind in "ab"]

    def conditions(unknowns):
        on_each = unknowns[2:].reshape(2, 2).T / (2 - eye(2))
        b = on_each[np.ix_(types, types)] * (1 - eye(4))
        prices = unknowns[types] * costs
        (v_a, of_a), (v_b, of_b) = (firm_conditions(sector, i, prices, costs, b) for i in (0, 2))
        return [v_a, v_b, of_a[1], of_a[2], of_b[0], of_b[3]]

    return dict(zip(keys, polish(conditions, [answer[key[0]][key[2:]] for key in keys])))
