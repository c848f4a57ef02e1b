" Description: The linter keg_lsp, which adds code actions and hover.
"   ALE knows it as a language server only while ALE asks for one of those.

let s:is_serving = 0

" ALE asks servers even where it is off, or ignores them. That would run the project's config.
function! keg#ale#lsp#IsOn(buffer) abort
    return keg#Var(a:buffer, 'enabled') && keg#ui#status#Part(a:buffer, 'lint') isnot# 'off'
    \   && keg#lint#Applies(a:buffer) && keg#ale#WouldRun('keg_lsp', a:buffer, getbufvar(a:buffer, '&filetype'))
endfunction

" Calls a function of ALE's, with keg_lsp among the current buffer's servers if it is on.
function! keg#ale#lsp#Serve(Function) abort
    let s:is_serving = keg#ale#lsp#IsOn(bufnr(''))
    call keg#ale#SetLspProtocol(s:is_serving ? 'stdio' : '')

    try
        call a:Function()
    finally
        let s:is_serving = 0
        call keg#ale#SetLspProtocol('')
    endtry
endfunction

function! keg#ale#lsp#Define(filetype) abort
    " One server does for every project, since the daemon finds each file's own.
    call ale#linter#Define(a:filetype, {
    \   'name': 'keg_lsp',
    \   'aliases': ['keg'],
    \   'lsp': 'stdio',
    \   'executable': {buffer -> s:is_serving ? keg#daemon#job#Node(buffer) : ''},
    \   'command': {buffer -> keg#daemon#job#Command(buffer, ['bin/keg-lsp', '--stdio'])},
    \   'project_root': '/',
    \   'initialization_options': {buffer -> extend(keg#buffer#Options(buffer), {'ale': v:true})},
    \})
    call keg#ale#SetLspProtocol('')
    call keg#ale#ShareCommands()
endfunction
