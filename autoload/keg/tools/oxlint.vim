" Description: oxlint.

function! keg#tools#oxlint#Define() abort
    return {
    \   'name': 'oxlint',
    \   'title': 'oxlint',
    \   'fixer': 'keg_oxlint',
    \   'summary': 'oxlint''s fixes',
    \   'lints': 1,
    \   'filetypes': split('astro javascript javascriptreact svelte typescript typescriptreact vue'),
    \   'config_files': ['\.oxlintrc', 'oxlint\.config\.'],
    \   'package': ['oxlint', [1, 50]],
    \   'stock_linters': ['oxlint'],
    \   'stock_fixers': ['oxlint'],
    \}
endfunction
