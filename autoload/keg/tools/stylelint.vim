" Description: Stylelint.

function! keg#tools#stylelint#Define() abort
    return {
    \   'name': 'stylelint',
    \   'title': 'Stylelint',
    \   'fixer': 'keg_stylelint',
    \   'summary': 'Stylelint''s fixes',
    \   'lints': 1,
    \   'filetypes': split('astro css html less sass scss svelte vue'),
    \   'config_files': ['\.stylelintrc', 'stylelint\.config\.'],
    \   'package': ['stylelint', [16, 0]],
    \   'manifest_keys': ['stylelint'],
    \   'stock_linters': ['stylelint'],
    \   'stock_fixers': ['stylelint'],
    \}
endfunction
