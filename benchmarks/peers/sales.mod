// The monetary model with sales (Guimaraes and Sheedy, 2011, A.9) under a money-growth rule.
// Variables are percent deviations. PSI and DELTA come from the steady state:
//   dynare sales -DPSI=0.2587 -DDELTA=0.2751
var output inflation wage_inflation real_wage x interest money_growth markup_ratio;
varexo e;
parameters beta theta_c theta_h alpha gamma rho psi delta kappa kappa_w;

beta = 0.9975;
theta_c = 0.333;
theta_h = 0.7;
alpha = 0.667;
gamma = 0.5;
rho = 0.536;
psi = @{PSI};
delta = @{DELTA};
stickiness = 0.889;
kappa = (1 - stickiness) * (1 - beta * stickiness) / stickiness;
kappa_w = kappa / (1 + 20 / theta_h);

model(linear);
# production = output - delta * x;
inflation = beta * inflation(+1)
    + (kappa * x + psi * (x - x(-1) - beta * (x(+1) - x))) / (1 - psi);
wage_inflation = beta * wage_inflation(+1)
    + kappa_w * (production / alpha / theta_h + output / theta_c - real_wage);
real_wage - real_wage(-1) = wage_inflation - inflation;
x = real_wage + gamma * production;
output = output(+1) - theta_c * (interest - inflation(+1));
output - output(-1) = money_growth - inflation;
money_growth = rho * money_growth(-1) + (1 - rho) * e;
markup_ratio = x / (1 - psi);
end;

shocks;
var e = 1;
end;

stoch_simul(order = 1, irf = 37, nograph, noprint, nomoments);
