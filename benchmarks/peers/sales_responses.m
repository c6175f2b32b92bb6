% Times Dynare's solver and responses on the compiled model. Run after `dynare sales`.
options_.qz_criterium = 1 + 1e-6;
calls = 75;
for pass = {'warm up', 'timed'}
  wall = tic;
  processor = cputime;
  for call = 1:calls
    [dr, info] = resol(0, M_, options_, oo_);
    paths = irf(M_, options_, dr, 1, 37, 0, 1, 1);
  end
  elapsed = merge(isempty(getenv('PRICEQ_CPU_TIME')), toc(wall), cputime - processor);
end
assert(info(1) == 0);

printf('result seconds %.17g\n', elapsed / calls);
for variable = 1:M_.orig_endo_nbr
  for month = 0:36
    printf('result %s_%d %.17g\n', M_.endo_names{variable}, month, paths(variable, month + 1));
  end
end
