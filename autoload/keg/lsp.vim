" Description: The linter keg_lsp, which adds code actions and hover.

" ALE would start the server for each lint. It has no problems to show, so it
" is started only for what it is for.
function! s:Executable(buffer) abort
    return keg#ale#WantsLanguageServer() && keg#lint#Applies(a:buffer) ? keg#job#Node(a:buffer) : ''
endfunction

function! keg#lsp#Define(filetype) abort
    " One server does for every project, since the daemon finds each file's own.
    call ale#linter#Define(a:filetype, {
    \   'name': 'keg_lsp',
    \   'aliases': ['keg'],
    \   'lsp': 'stdio',
    \   'executable': function('s:Executable'),
    \   'command': {buffer -> keg#job#Command(buffer, ['bin/keg-lsp', '--stdio'])},
    \   'project_root': '/',
    \   'initialization_options': {buffer -> extend(keg#buffer#Options(buffer), {'ale': v:true})},
    \})
    call keg#ale#ShareCodeActionMenu()
endfunction
