" Description: oxfmt.

function! keg#tools#oxfmt#Define() abort
    return {
    \   'name': 'oxfmt',
    \   'title': 'oxfmt',
    \   'fixer': 'keg_oxfmt',
    \   'summary': 'oxfmt',
    \   'formats': 1,
    \   'filetypes': split('css graphql html javascript javascriptreact json json5 jsonc less markdown scss toml typescript typescriptreact vue yaml'),
    \   'config_files': ['\.oxfmtrc', 'oxfmt\.config\.'],
    \   'package': ['oxfmt', [0, 35]],
    \   'stock_fixers': ['oxfmt'],
    \}
endfunction
