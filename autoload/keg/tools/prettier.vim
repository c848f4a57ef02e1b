" Description: Prettier.

let g:ale_keg_prettier_fallback_config = get(g:, 'ale_keg_prettier_fallback_config', '')

function! keg#tools#prettier#Define() abort
    return {
    \   'name': 'prettier',
    \   'title': 'Prettier',
    \   'fixer': 'keg_prettier',
    \   'summary': 'Prettier',
    \   'formats': 1,
    \   'filetypes': split('astro css graphql handlebars html htmlangular javascript javascriptreact json json5 jsonc less markdown mdx scss svelte typescript typescriptreact vue yaml'),
    \   'config_files': ['\.prettierrc', 'prettier\.config\.'],
    \   'options': {'prettierFlags': 'javascript_prettier_options'},
    \   'path_options': {'prettierFallbackConfig': 'keg_prettier_fallback_config'},
    \   'stock_fixers': ['prettier', 'prettier-eslint', 'prettier_eslint', 'prettierd'],
    \}
endfunction
