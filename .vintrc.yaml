cmdargs:
  severity: style_problem
  env:
    neovim: true
