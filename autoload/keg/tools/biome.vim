" Description: Biome.

function! keg#tools#biome#Define() abort
    return {
    \   'name': 'biome',
    \   'title': 'Biome',
    \   'fixer': 'keg_biome',
    \   'summary': 'Biome''s fixes and format',
    \   'lints': 1,
    \   'formats': 1,
    \   'filetypes': split('astro css graphql javascript javascriptreact json jsonc svelte typescript typescriptreact vue'),
    \   'config_files': ['\.\?biome\.json'],
    \   'package': ['@biomejs/biome', [2, 2]],
    \   'stock_linters': ['biome'],
    \   'stock_fixers': ['biome'],
    \}
endfunction
