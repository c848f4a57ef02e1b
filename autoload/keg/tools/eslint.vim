" Description: ESLint, and xo where a project uses that instead.

function! keg#tools#eslint#Define() abort
    return {
    \   'name': 'eslint',
    \   'title': 'ESLint',
    \   'fixer': 'keg_eslint',
    \   'summary': 'ESLint''s fixes',
    \   'lints': 1,
    \   'filetypes': split('astro css graphql html javascript javascriptreact json json5 jsonc markdown svelte typescript typescriptreact vue yaml'),
    \   'config_files': ['\.eslintrc', 'eslint\.config\.', 'xo\.config\.', '\.xo-config'],
    \   'manifest_keys': ['eslintConfig', 'xo'],
    \   'options': {'eslintFlags': 'javascript_eslint_options'},
    \   'flag_options': ['eslintListFlags'],
    \   'value_flags': split('-c -f -o --cache-location --cache-strategy --concurrency --config --env --ext --fix-type --flag --format --global'
    \       . ' --ignore-path --ignore-pattern --max-warnings --output-file --parser --parser-options --plugin --report-unused-disable-directives-severity'
    \       . ' --report-unused-inline-configs --resolve-plugins-relative-to --rule --rulesdir --suppress-rule --suppressions-location'),
    \   'whitespace_rules': ['no-trailing-spaces'],
    \   'stock_linters': ['eslint', 'xo'],
    \   'stock_fixers': ['eslint', 'eslint_d', 'prettier-eslint', 'prettier_eslint', 'xo'],
    \   'job_handlers': ['ale#handlers#eslint#HandleJSON'],
    \}
endfunction
