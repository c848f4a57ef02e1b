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
    \   'whitespace_rules': ['no-trailing-spaces'],
    \   'stock_linters': ['eslint', 'xo'],
    \   'stock_fixers': ['eslint', 'eslint_d', 'prettier-eslint', 'prettier_eslint', 'xo'],
    \   'job_handlers': ['ale#handlers#eslint#HandleJSON'],
    \}
endfunction
